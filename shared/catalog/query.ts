import type {
  EntityFacet,
  EntityFilters,
  EntityListQuery,
  EntityScore,
  FacetCounts,
  ListedEntity,
  SortField,
} from '../../schemas/catalog-api.ts';
import type { Page } from '../../schemas/common.ts';
import { TIERS } from '../../schemas/vocabulary.ts';
import type { Context } from '../platform/context.ts';
import { takeFirstSorted } from '../platform/paging.ts';
import { loadMirror } from '../platform/replica/mirror.ts';
import { matchFilters, type FilterMatches } from './filter.ts';
import type { IndexedEntity } from './internal/facet-table.ts';
import { getTermLabel } from './internal/terms.ts';
import { listNameClashes } from './name-clashes.ts';
import { loadProblemBoard } from './problem-board.ts';
import { scoreReplica } from './scores.ts';

type SortValue = string | number | undefined;

const SORT_VALUES: Record<
  SortField,
  (item: IndexedEntity, scores: ReadonlyMap<string, EntityScore>) => SortValue
> = {
  name: ({ sortKey }) => sortKey,
  title: ({ row: { entity } }) => (entity.title ?? entity.name).toLowerCase(),
  kind: ({ kind }) => kind?.key,
  type: ({ type }) => type?.key,
  owner: ({ owner }) => owner?.key.slice(owner.key.indexOf('/')),
  lifecycle: ({ lifecycle }) => lifecycle?.key,
  tier: ({ row: { entity } }) => (entity.tier ? TIERS.indexOf(entity.tier) : undefined),
  score: ({ row }, scores) => scores.get(row.entity.id)?.percent,
  created_at: ({ row }) => row.entity.created_at,
  updated_at: ({ row }) => row.entity.updated_at,
};

/** Entities with no value come last in either direction, and ties go by name. */
function takeSorted(
  positions: Int32Array,
  count: number,
  valueAt: (position: number) => SortValue,
  direction: 1 | -1,
): number[] {
  const valued: { position: number; value: SortValue }[] = [];
  positions.forEach((position) => valued.push({ position, value: valueAt(position) }));
  return takeFirstSorted(valued, count, (a, b) => {
    if (a.value === b.value) return a.position - b.position;
    if (a.value === undefined || b.value === undefined) return a.value === undefined ? 1 : -1;
    return a.value < b.value ? -direction : direction;
  }).map(({ position }) => position);
}

/** The positions of at least as many of the matches, in order, as the page needs. */
function sortMatches(
  { table, positions, relevance }: FilterMatches,
  { sort, offset, limit }: EntityListQuery,
  scores: ReadonlyMap<string, EntityScore>,
) {
  if (!relevance && (sort ?? 'name') === 'name') return positions;
  if (!sort) return takeSorted(positions, offset + limit, (position) => relevance?.[position], -1);
  const getValue = SORT_VALUES[sort.replace(/^-/, '') as SortField];
  const getValueAt = (position: number) => getValue(table.items[position] as IndexedEntity, scores);
  return takeSorted(positions, offset + limit, getValueAt, sort.startsWith('-') ? -1 : 1);
}

export async function listEntities(ctx: Context, query: EntityListQuery): Promise<Page<ListedEntity>> {
  const [matches, board, { entries: scores }] = await Promise.all([
    matchFilters(ctx, query),
    loadProblemBoard(ctx),
    loadMirror(ctx, scoreReplica),
  ]);
  const { offset, limit } = query;
  const page = matches.table.at(sortMatches(matches, query, scores).slice(offset, offset + limit));
  const data = page.map(({ row }) => {
    const problems = [...board.listByEntity(row), ...listNameClashes(matches.catalog, row)];
    const errors = problems.filter(({ severity }) => severity === 'error').length;
    // Several times faster than a spread that is followed by more keys.
    return Object.assign({}, row.entity, {
      problem_counts: { errors, warnings: problems.length - errors },
      score: scores.get(row.entity.id) ?? null,
    });
  });
  return { data, pagination: { offset, limit, total: matches.positions.length } };
}

/** For each facet, its values among the entities that match, commonest first. */
export async function countFacets(
  ctx: Context,
  facets: readonly EntityFacet[],
  filters: EntityFilters,
): Promise<FacetCounts> {
  const { table, positions } = await matchFilters(ctx, filters);
  const counts: FacetCounts = {};
  for (const facet of facets) {
    counts[facet] = table
      .count(positions, facet)
      .sort((a, b) => b.count - a.count || (a.term.key < b.term.key ? -1 : 1))
      .map(({ term, count }) => ({ value: getTermLabel(term), count }));
  }
  return counts;
}
