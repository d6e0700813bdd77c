import type { EntityScorecards } from '../../schemas/scorecard-api.ts';
import { loadRowById } from '../catalog/lookup.ts';
import type { Context } from '../platform/context.ts';
import { getName, getTitle } from './internal/definitions.ts';
import { computeOverallScore, evaluateEntity } from './internal/evaluate.ts';
import { planAdoption, planFix, toOffer } from './internal/fixes/plan.ts';
import { loadInputs } from './internal/inputs.ts';

/** Evaluated now, so it never waits for the job that scores the whole catalog. */
export async function loadEntityScorecards(ctx: Context, id: string): Promise<EntityScorecards> {
  const [inputs, row] = await Promise.all([loadInputs(ctx), loadRowById(ctx, id)]);
  const evaluations = evaluateEntity(inputs, row);
  return {
    score: computeOverallScore(evaluations),
    scorecards: evaluations.map(({ definition, results, percent, level }) => {
      const { levels = [] } = definition.scorecard.spec;
      return {
        name: getName(definition),
        title: getTitle(definition),
        percent,
        level,
        next_level: levels[levels.indexOf(level ?? '') + 1] ?? null,
        rules: results.map(({ rule, status, reason }) => ({
          id: rule.id,
          title: rule.title,
          level: rule.level ?? null,
          remedy: rule.remedy,
          status,
          reason,
          fix: status === 'fail' && rule.fix ? toOffer(planFix(inputs, row, rule.fix)) : null,
        })),
      };
    }),
    adoption: toOffer(planAdoption(inputs, row)),
  };
}
