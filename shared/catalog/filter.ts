import type { EntityFilters, Facet } from '../../schemas/catalog-api.ts';
import { KIND_GROUPS } from '../../schemas/vocabulary.ts';
import { fold, ownerKey, parseOwner } from '../core/reference.ts';
import type { Context } from '../platform/context.ts';
import { mirrorOf } from '../platform/replica/mirror.ts';
import { Catalog } from './entity-index.ts';
import type { FacetTable } from './facet-table.ts';
import { Ownership } from './ownership.ts';
import { entityReplica, type EntityRow } from './rows.ts';
import { matchEntities } from './search-source.ts';
import type { Term } from './terms.ts';

/** Met by an entity that has any of the terms. */
type Condition = [Facet, (Term | undefined)[]];

/** A bare name finds an owner of that name in any namespace; anything more exact finds only itself. */
export function ownerMatcher(wanted: string): (key: string) => boolean {
  const exact = ownerKey(wanted);
  const suffix = /[:/]/.test(wanted) ? undefined : `/${fold(parseOwner(wanted).name)}`;
  return (key) => key === exact || (suffix !== undefined && key.endsWith(suffix));
}

function* conditionsOf(ctx: Context, catalog: Catalog, filters: EntityFilters): Generator<Condition> {
  const { terms } = catalog;
  const named = (facet: Facet, values: readonly string[]): Condition => [
    facet,
    values.map((value) => terms[facet].find(fold(value))),
  ];
  const owners = (isWanted: (key: string) => boolean): Condition => [
    'owner',
    terms.owner.all().filter(({ key }) => isWanted(key)),
  ];

  for (const facet of ['kind', 'namespace', 'lifecycle', 'type', 'tier'] as const)
    if (filters[facet]) yield named(facet, filters[facet]);
  const grouped = filters.kindGroup?.flatMap((group) => KIND_GROUPS[group]);
  if (grouped) yield named('kind', grouped);
  if (filters.owner) {
    const matchers = filters.owner.map(ownerMatcher);
    yield owners((key) => matchers.some((matches) => matches(key)));
  }
  if (filters.mine) {
    const ownership = new Ownership(ctx.actor, catalog);
    yield owners((key) => ownership.isMine(key));
  }
  for (const tag of filters.tag ?? []) yield named('tags', [tag]);
}

export interface Matches {
  catalog: Catalog;
  table: FacetTable;
  /** In the table. They are in order, which is that of names, unless there is `relevance`. */
  positions: Int32Array;
  /** By position, when there is text to match. Higher is better. */
  relevance?: Float64Array;
}

export async function matchFilters(ctx: Context, filters: EntityFilters): Promise<Matches> {
  const mirror = await mirrorOf(ctx, entityReplica);
  const catalog = mirror.view(Catalog);
  const table = catalog.table();
  const matches: Matches = { catalog, table, positions: table.positions };
  if (filters.q?.trim()) {
    const found = matchEntities(mirror, filters.q);
    const relevance = (matches.relevance = new Float64Array(table.items.length));
    const positions = (matches.positions = new Int32Array(found.length));
    found.forEach(({ id, score }, at) => {
      const position = (positions[at] = catalog.indexedById(id)?.position ?? 0);
      relevance[position] = score;
    });
  }
  for (const [facet, terms] of conditionsOf(ctx, catalog, filters))
    matches.positions = table.having(matches.positions, facet, terms);
  return matches;
}

/** In order of name. */
export const rowsOf = ({ table, positions }: Matches): EntityRow[] =>
  table.at(positions.toSorted()).map(({ row }) => row);
