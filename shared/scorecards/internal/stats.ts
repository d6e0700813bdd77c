import type { ScoreStats } from '../../../schemas/scorecard-api.ts';
import { toOwnerKey } from '../../core/reference.ts';
import type { ScorecardRecord } from './definitions.ts';
import { isScored, type ScorecardEvaluation, type ScoredEvaluation } from './evaluate.ts';

function groupBy<Key>(
  scored: ScoredEvaluation[],
  getKey: (each: ScoredEvaluation) => Key,
): Map<Key, ScoredEvaluation[]> {
  const groups = new Map<Key, ScoredEvaluation[]>();
  for (const each of scored) {
    const key = getKey(each);
    if (!groups.get(key)?.push(each)) groups.set(key, [each]);
  }
  return groups;
}

export const groupByScorecard = (
  all: Map<string, ScorecardEvaluation[]>,
): Map<ScorecardRecord, ScoredEvaluation[]> =>
  groupBy([...all.values()].flat().filter(isScored), ({ definition }) => definition);

/** By the owner's key, and under null what has no owner. */
export const groupByOwner = (scored: ScoredEvaluation[]): Map<string | null, ScoredEvaluation[]> =>
  groupBy(scored, ({ row: { entity } }) => entity.owner_ref && toOwnerKey(entity.owner_ref));

export const getMeanPercent = (scored: ScoredEvaluation[]): number =>
  Math.round((10 * scored.reduce((sum, { percent }) => sum + percent, 0)) / scored.length) / 10;

export function toScoreStats({ scorecard }: ScorecardRecord, scored: ScoredEvaluation[]): ScoreStats {
  const { levels } = scorecard.spec;
  return {
    entities: scored.length,
    percent: scored.length > 0 ? getMeanPercent(scored) : null,
    levels: (levels ? [null, ...levels] : []).map((level) => ({
      level,
      entities: scored.filter((each) => each.level === level).length,
    })),
  };
}
