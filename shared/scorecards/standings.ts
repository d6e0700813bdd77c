import type { Standing } from '../../schemas/scorecard-api.ts';
import { ownerKey } from '../core/reference.ts';
import type { Definition } from './definitions.ts';
import { isScored, type Evaluation, type Scored } from './evaluate.ts';

function grouped<Key>(scored: Scored[], keyOf: (each: Scored) => Key): Map<Key, Scored[]> {
  const groups = new Map<Key, Scored[]>();
  for (const each of scored) {
    const key = keyOf(each);
    if (!groups.get(key)?.push(each)) groups.set(key, [each]);
  }
  return groups;
}

export const byScorecard = (all: Map<string, Evaluation[]>): Map<Definition, Scored[]> =>
  grouped([...all.values()].flat().filter(isScored), ({ definition }) => definition);

/** By the owner's key, and under null what has no owner. */
export const byOwner = (scored: Scored[]): Map<string | null, Scored[]> =>
  grouped(scored, ({ row: { entity } }) => entity.owner_ref && ownerKey(entity.owner_ref));

export const meanPercent = (scored: Scored[]): number =>
  Math.round((10 * scored.reduce((sum, { percent }) => sum + percent, 0)) / scored.length) / 10;

export function standingOf({ scorecard }: Definition, scored: Scored[]): Standing {
  const { levels } = scorecard.spec;
  return {
    entities: scored.length,
    percent: scored.length > 0 ? meanPercent(scored) : null,
    levels: (levels ? [null, ...levels] : []).map((level) => ({
      level,
      entities: scored.filter((each) => each.level === level).length,
    })),
  };
}
