import { setImmediate } from 'node:timers/promises';
import type { EntityScore } from '../../../schemas/catalog-api.ts';
import type { ScorecardRule } from '../../../schemas/scorecard.ts';
import type { Kind } from '../../../schemas/vocabulary.ts';
import type { EntityRow } from '../../catalog/rows.ts';
import type { ScorecardRecord } from './definitions.ts';
import type { ScoringInputs } from './inputs.ts';
import { runCheck } from './rules/check.ts';
import { matchesSelector } from './rules/selector.ts';
import type { RuleOutcome } from './rules/values.ts';

/** Scored only by a scorecard that names them. */
const UNSCORED_KINDS: Kind[] = ['group', 'user', 'template'];
const ENTITIES_BETWEEN_BREAKS = 500;

export interface EvaluatedRule extends RuleOutcome {
  rule: ScorecardRule;
}

/** One entity against one scorecard. */
export interface ScorecardEvaluation {
  row: EntityRow;
  definition: ScorecardRecord;
  /** Of the rules that apply to it. */
  results: EvaluatedRule[];
  /** Null while no rule counts. */
  percent: number | null;
  level: string | null;
}

export interface ScoredEvaluation extends ScorecardEvaluation {
  percent: number;
}

export const isScored = (evaluation: ScorecardEvaluation): evaluation is ScoredEvaluation =>
  evaluation.percent !== null;

function computePercent(results: EvaluatedRule[]): number | null {
  let [passed, failed] = [0, 0];
  for (const { status, rule } of results) {
    if (status === 'pass') passed += rule.weight ?? 1;
    if (status === 'fail') failed += rule.weight ?? 1;
  }
  if (failed === 0) return passed === 0 ? null : 100;
  // Rounding must not hide a failure.
  return Math.min(99, Math.round((100 * passed) / (passed + failed)));
}

/** A level needs its own rules and those of every level below. */
function computeLevel(levels: string[], results: EvaluatedRule[]): string | null {
  const isOpen = ({ status }: EvaluatedRule) => status === 'fail' || status === 'pending';
  const missed = levels.findIndex((level) =>
    results.some((each) => each.rule.level === level && isOpen(each)),
  );
  return levels[(missed < 0 ? levels.length : missed) - 1] ?? null;
}

export function evaluateEntity(inputs: ScoringInputs, row: EntityRow): ScorecardEvaluation[] {
  const { entity } = row;
  return inputs.scorecards.flatMap((definition) => {
    const { appliesTo, levels = [], rules } = definition.scorecard.spec;
    if (!matchesSelector(appliesTo, entity) || (!appliesTo?.kinds && UNSCORED_KINDS.includes(entity.kind)))
      return [];
    const results = rules
      .filter((rule) => matchesSelector(rule.appliesTo, entity))
      .map((rule) => ({ rule, ...runCheck(inputs, row, rule.check) }));
    if (results.length === 0) return [];
    const percent = computePercent(results);
    return {
      row,
      definition,
      results,
      percent,
      level: percent === null ? null : computeLevel(levels, results),
    };
  });
}

/** Over the rules of all of an entity's scorecards. The level is that of the first. */
export function computeOverallScore(evaluations: ScorecardEvaluation[]): EntityScore | null {
  const percent = computePercent(evaluations.flatMap(({ results }) => results));
  return percent === null ? null : { percent, level: evaluations.find(isScored)?.level ?? null };
}

/** By entity id, in order of name. It yields to the event loop, since requests may share the process. */
export async function evaluateAll(inputs: ScoringInputs): Promise<Map<string, ScorecardEvaluation[]>> {
  const all = new Map<string, ScorecardEvaluation[]>();
  for (const row of inputs.catalog.rows()) {
    all.set(row.entity.id, evaluateEntity(inputs, row));
    if (all.size % ENTITIES_BETWEEN_BREAKS === 0) await setImmediate();
  }
  return all;
}

export function toScores(all: Map<string, ScorecardEvaluation[]>): Map<string, EntityScore> {
  const scores = new Map<string, EntityScore>();
  for (const [id, evaluations] of all) {
    const score = computeOverallScore(evaluations);
    if (score) scores.set(id, score);
  }
  return scores;
}
