import { LRUCache } from 'lru-cache';
import type { BackstageOrdering } from '../../../schemas/backstage-api.ts';
import { Catalog } from '../../catalog/entity-index.ts';
import { entityReplica, type EntityRow } from '../../catalog/rows.ts';
import type { Mapping } from '../../core/values.ts';
import type { Context } from '../../platform/context.ts';
import { loadMirror } from '../../platform/replica/mirror.ts';
import { findValues, getListedDocument, pickPaths } from './document.ts';
import { JoinedText } from './joined-text.ts';
import { getServedRef, listBackstageRelations, type BackstageRelation } from './relations.ts';

/** The values of one path, by their lower-case form, each with the positions of the rows that have it. */
export type BackstageColumn = Map<string, { label: string; positions: number[] }>;

export type SortValues = (string | null)[];

/** Rows with no value come last in either direction. The last value is the row's reference, which settles ties. */
export function compareSortValues(
  a: SortValues,
  b: SortValues,
  orderBy: readonly BackstageOrdering[],
): number {
  for (const [at, left] of a.entries()) {
    const right = b[at] ?? null;
    if (left === right) continue;
    if (left === null || right === null) return left === null ? 1 : -1;
    return left < right === (orderBy[at]?.order !== 'desc') ? -1 : 1;
  }
  return 0;
}

/**
 * The catalog as Backstage's API sees it, at one revision. Its filters may name any path, so
 * columns and orders are worked out when they are first asked for.
 */
export class BackstageTable {
  private allRows: EntityRow[] | undefined;
  private readonly relations = new Map<EntityRow, BackstageRelation[]>();
  private readonly columns = new LRUCache<string, BackstageColumn>({ max: 24 });
  private readonly texts = new LRUCache<string, JoinedText>({ max: 8 });
  private readonly orders = new LRUCache<string, number[]>({ max: 8 });

  constructor(
    readonly catalog: Catalog,
    readonly revision: number,
  ) {}

  get rows(): EntityRow[] {
    return (this.allRows ??= this.catalog.rows());
  }

  getRelations(row: EntityRow): BackstageRelation[] {
    let relations = this.relations.get(row);
    if (!relations) this.relations.set(row, (relations = listBackstageRelations(this.catalog, row)));
    return relations;
  }

  present(
    row: EntityRow,
    fields: readonly string[],
    document = getListedDocument(this.catalog, row),
  ): Mapping {
    const wantsRelations = fields.length === 0 || fields.includes('relations');
    const whole = wantsRelations ? { ...document, relations: this.getRelations(row) } : document;
    return fields.length > 0 ? pickPaths(whole, fields) : whole;
  }

  getValues(row: EntityRow, path: string): string[] {
    if (!path.startsWith('relations.')) return findValues(getListedDocument(this.catalog, row), path);
    const type = path.slice('relations.'.length);
    return this.getRelations(row).flatMap((each) => (each.type.toLowerCase() === type ? each.targetRef : []));
  }

  column(name: string): BackstageColumn {
    const path = name.toLowerCase();
    let column = this.columns.get(path);
    if (column) return column;
    this.columns.set(path, (column = new Map() as BackstageColumn));
    for (const [position, row] of this.rows.entries()) {
      for (const label of this.getValues(row, path)) {
        const entry = column.get(label.toLowerCase());
        if (!entry) column.set(label.toLowerCase(), { label, positions: [position] });
        else if (entry.positions.at(-1) !== position) entry.positions.push(position);
      }
    }
    return column;
  }

  /** The values of one path in lower case, to look inside. */
  text(name: string): JoinedText {
    const path = name.toLowerCase();
    let text = this.texts.get(path);
    if (!text) {
      text = new JoinedText(
        this.rows.map((row) => this.getValues(row, path).map((value) => value.toLowerCase())),
      );
      this.texts.set(path, text);
    }
    return text;
  }

  getSortValues(position: number, orderBy: readonly BackstageOrdering[]): SortValues {
    const row = this.rows[position];
    if (!row) return [];
    const values = orderBy.map(
      ({ field }) => this.getValues(row, field.toLowerCase())[0]?.toLowerCase() ?? null,
    );
    return [...values, `${getServedRef(this.catalog, row)} ${row.entity.id}`];
  }

  /** Every position, in this order. */
  order(orderBy: readonly BackstageOrdering[]): number[] {
    const key = JSON.stringify(orderBy);
    let positions = this.orders.get(key);
    if (!positions) {
      positions = this.rows
        .map((_row, position) => ({ position, values: this.getSortValues(position, orderBy) }))
        .sort((a, b) => compareSortValues(a.values, b.values, orderBy))
        .map(({ position }) => position);
      this.orders.set(key, positions);
    }
    return positions;
  }
}

export async function loadBackstageTable(ctx: Context): Promise<BackstageTable> {
  const mirror = await loadMirror(ctx, entityReplica);
  const kept = ctx.memoize<{ table?: BackstageTable }>(BackstageTable, () => ({}));
  if (kept.table?.revision !== mirror.revision)
    kept.table = new BackstageTable(mirror.view(Catalog), mirror.revision);
  return kept.table;
}
