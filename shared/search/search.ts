import type { SearchQuery, SearchResults } from '../../schemas/search.ts';
import { can } from '../platform/actor.ts';
import type { Context } from '../platform/context.ts';
import { loadParts } from '../platform/feature.ts';
import { compareByRank } from './matches.ts';

/** One ranked list over everything that the caller may read. */
export async function search(ctx: Context, { q, type, offset, limit }: SearchQuery): Promise<SearchResults> {
  const sources = (await loadParts(ctx.features, 'searchSource')).filter(
    (source) => can(ctx.actor, source.permission) && (type?.includes(source.type) ?? true),
  );
  const found = await Promise.all(sources.map((source) => source.find(ctx, q, offset + limit)));
  const ranked = found.flatMap(({ top }) => top).sort(compareByRank);
  const counts: SearchResults['counts'] = {};
  for (const [at, { type }] of sources.entries())
    counts[type] = (counts[type] ?? 0) + (found[at]?.total ?? 0);
  return {
    data: ranked.slice(offset, offset + limit).map(({ hit }) => hit()),
    pagination: { offset, limit, total: found.reduce((sum, { total }) => sum + total, 0) },
    counts,
  };
}
