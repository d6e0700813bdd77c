import type { TrendPoint, TrendQuery } from '../../../schemas/scorecard-api.ts';
import { createOwnerMatcher } from '../../catalog/filter.ts';
import type { Context } from '../../platform/context.ts';
import { isSameValue } from '../../platform/digest.ts';
import { scorecardLimits } from '../../platform/limits/scorecards.ts';
import { DAY } from '../../platform/limits/units.ts';
import { defineCollection } from '../../platform/store/collection.ts';
import { getName, type ScorecardRecord } from './definitions.ts';
import type { ScoredEvaluation } from './evaluate.ts';
import { getMeanPercent, groupByOwner } from './stats.ts';

/** The owner is null for a scorecard as a whole. */
type Series = [scorecard: string, owner: string | null, entities: number, percent: number];

/** By date, in UTC: where things stood at that day's last evaluation. */
const days = defineCollection<{ date: string; series: Series[] }>()({
  name: 'scorecard_days',
  fields: ({ date }) => ({ date }),
  queries: { byDate: { orderBy: 'date' } },
  expiresAt: ({ date }) => Date.parse(date) + scorecardLimits.trendRetentionMs,
});

const formatDate = (time: number) => new Date(time).toISOString().slice(0, 10);

export async function recordDay(
  ctx: Context,
  scorecards: Map<ScorecardRecord, ScoredEvaluation[]>,
): Promise<void> {
  const series = [...scorecards]
    .flatMap(([definition, all]) =>
      [[null, all] as const, ...[...groupByOwner(all)].filter(([owner]) => owner)].map(
        ([owner, scored]): Series => [getName(definition), owner, scored.length, getMeanPercent(scored)],
      ),
    )
    .sort((a, b) => b[2] - a[2])
    .slice(0, scorecardLimits.trendSeries);
  const date = formatDate(ctx.clock.now());
  const before = await ctx.store.get(days, date);
  if (!isSameValue(before?.series ?? [], series)) await ctx.store.put(days, date, { date, series });
}

/** Oldest first, and ending with `current` for today. A day on which nothing was scored has no point. */
export async function loadTrend(
  ctx: Context,
  name: string,
  query: TrendQuery,
  current: ScoredEvaluation[],
): Promise<TrendPoint[]> {
  const now = ctx.clock.now();
  const past = await ctx.store.list(days, 'byDate', {
    from: formatDate(now - (query.days - 1) * DAY),
    to: formatDate(now - DAY),
  });
  const isOwner = query.owner ? createOwnerMatcher(query.owner) : undefined;
  const points = past.flatMap(({ date, series }) => {
    const parts = series.filter(
      ([scorecard, owner]) => scorecard === name && (owner ? isOwner?.(owner) : !isOwner),
    );
    const entities = parts.reduce((sum, [, , count]) => sum + count, 0);
    const total = parts.reduce((sum, [, , count, percent]) => sum + count * percent, 0);
    return entities > 0 ? { date, entities, percent: Math.round((10 * total) / entities) / 10 } : [];
  });
  if (current.length === 0) return points;
  return [...points, { date: formatDate(now), entities: current.length, percent: getMeanPercent(current) }];
}
