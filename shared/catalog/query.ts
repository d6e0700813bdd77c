import type {
  EntityFilters,
  EntityListQuery,
  EntityScore,
  Facet,
  FacetCounts,
  ListedEntity,
  SortField,
} from '../../schemas/catalog-api.ts';
import type { Page } from '../../schemas/common.ts';
import { TIERS } from '../../schemas/vocabulary.ts';
import type { Context } from '../platform/context.ts';
import { firstInOrder } from '../platform/paging.ts';
import { mirrorOf } from '../platform/replica/mirror.ts';
import type { Indexed } from './facet-table.ts';
import { matchFilters, type Matches } from './filter.ts';
import { nameClashes } from './name-clashes.ts';
import { problemBoardOf } from './problem-board.ts';
import { scoreReplica } from './scores.ts';
import { labelOf } from './terms.ts';

type SortValue = string | number | undefined;

const SORT_VALUES: Record<SortField, (item: Indexed, scores: ReadonlyMap<string, EntityScore>) => SortValue> =
  {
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
function firstBy(
  positions: Int32Array,
  count: number,
  valueAt: (position: number) => SortValue,
  direction: 1 | -1,
): number[] {
  const valued: { position: number; value: SortValue }[] = [];
  positions.forEach((position) => valued.push({ position, value: valueAt(position) }));
  return firstInOrder(valued, count, (a, b) => {
    if (a.value === b.value) return a.position - b.position;
    if (a.value === undefined || b.value === undefined) return a.value === undefined ? 1 : -1;
    return a.value < b.value ? -direction : direction;
  }).map(({ position }) => position);
}

/** The positions of at least as many of the matches, in order, as the page needs. */
function ordered(
  { table, positions, relevance }: Matches,
  { sort, offset, limit }: EntityListQuery,
  scores: ReadonlyMap<string, EntityScore>,
) {
  if (!relevance && (sort ?? 'name') === 'name') return positions;
  if (!sort) return firstBy(positions, offset + limit, (position) => relevance?.[position], -1);
  const valueOf = SORT_VALUES[sort.replace(/^-/, '') as SortField];
  const valueAt = (position: number) => valueOf(table.items[position] as Indexed, scores);
  return firstBy(positions, offset + limit, valueAt, sort.startsWith('-') ? -1 : 1);
}

export async function listEntities(ctx: Context, query: EntityListQuery): Promise<Page<ListedEntity>> {
  const [matches, board, { entries: scores }] = await Promise.all([
    matchFilters(ctx, query),
    problemBoardOf(ctx),
    mirrorOf(ctx, scoreReplica),
  ]);
  const { offset, limit } = query;
  const page = matches.table.at(ordered(matches, query, scores).slice(offset, offset + limit));
  const data = page.map(({ row }) => {
    const problems = [...board.about(row), ...nameClashes(matches.catalog, row)];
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
  facets: readonly Facet[],
  filters: EntityFilters,
): Promise<FacetCounts> {
  const { table, positions } = await matchFilters(ctx, filters);
  const counts: FacetCounts = {};
  for (const facet of facets) {
    counts[facet] = table
      .count(positions, facet)
      .sort((a, b) => b.count - a.count || (a.term.key < b.term.key ? -1 : 1))
      .map(({ term, count }) => ({ value: labelOf(term), count }));
  }
  return counts;
}
