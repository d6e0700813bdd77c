import type { EntityFacet, EntityFilters } from '../../schemas/catalog-api.ts';
import { KIND_GROUPS } from '../../schemas/vocabulary.ts';
import { foldCase, parseOwner, toOwnerKey } from '../core/reference.ts';
import type { Context } from '../platform/context.ts';
import { loadMirror } from '../platform/replica/mirror.ts';
import { Catalog } from './entity-index.ts';
import type { FacetTable } from './internal/facet-table.ts';
import type { FacetTerm } from './internal/terms.ts';
import { Ownership } from './ownership.ts';
import { entityReplica, type EntityRow } from './rows.ts';
import { matchEntities } from './search-source.ts';

/** Met by an entity that has any of the terms. */
type Condition = [EntityFacet, (FacetTerm | undefined)[]];

/** A bare name finds an owner of that name in any namespace; anything more exact finds only itself. */
export function createOwnerMatcher(wanted: string): (key: string) => boolean {
  const exact = toOwnerKey(wanted);
  const suffix = /[:/]/.test(wanted) ? undefined : `/${foldCase(parseOwner(wanted).name)}`;
  return (key) => key === exact || (suffix !== undefined && key.endsWith(suffix));
}

function* buildConditions(ctx: Context, catalog: Catalog, filters: EntityFilters): Generator<Condition> {
  const { terms } = catalog;
  const matchValues = (facet: EntityFacet, values: readonly string[]): Condition => [
    facet,
    values.map((value) => terms[facet].find(foldCase(value))),
  ];
  const matchOwners = (isWanted: (key: string) => boolean): Condition => [
    'owner',
    terms.owner.all().filter(({ key }) => isWanted(key)),
  ];

  for (const facet of ['kind', 'namespace', 'lifecycle', 'type', 'tier'] as const)
    if (filters[facet]) yield matchValues(facet, filters[facet]);
  const grouped = filters.kindGroup?.flatMap((group) => KIND_GROUPS[group]);
  if (grouped) yield matchValues('kind', grouped);
  if (filters.owner) {
    const matchers = filters.owner.map(createOwnerMatcher);
    yield matchOwners((key) => matchers.some((matches) => matches(key)));
  }
  if (filters.mine) {
    const ownership = new Ownership(ctx.actor, catalog);
    yield matchOwners((key) => ownership.isMine(key));
  }
  for (const tag of filters.tag ?? []) yield matchValues('tags', [tag]);
}

export interface FilterMatches {
  catalog: Catalog;
  table: FacetTable;
  /** Positions in `table`. They are in order of name, unless there is `relevance`. */
  positions: Int32Array;
  /** By position, when there is text to match. Higher is better. */
  relevance?: Float64Array;
}

export async function matchFilters(ctx: Context, filters: EntityFilters): Promise<FilterMatches> {
  const mirror = await loadMirror(ctx, entityReplica);
  const catalog = mirror.view(Catalog);
  const table = catalog.table();
  const matches: FilterMatches = { catalog, table, positions: table.positions };
  if (filters.q?.trim()) {
    const found = matchEntities(mirror, filters.q);
    const relevance = (matches.relevance = new Float64Array(table.items.length));
    const positions = (matches.positions = new Int32Array(found.length));
    found.forEach(({ id, score }, at) => {
      const position = (positions[at] = catalog.indexedById(id)?.position ?? 0);
      relevance[position] = score;
    });
  }
  for (const [facet, terms] of buildConditions(ctx, catalog, filters))
    matches.positions = table.filterByTerms(matches.positions, facet, terms);
  return matches;
}

/** In order of name. */
export const listMatchedRows = ({ table, positions }: FilterMatches): EntityRow[] =>
  table.at(positions.toSorted()).map(({ row }) => row);
