// What a scorecard can get wrong while keeping to its schema.

import { Entity } from '../../../schemas/entity.ts';
import type { RuleCheck, RuleCondition, RuleFix, ScorecardFile } from '../../../schemas/scorecard.ts';
import { formatSuggestion } from '../../core/suggest.ts';
import type { ValuePath } from '../../core/values.ts';
import { compilePattern } from '../../forge/inputs.pure.ts';
import { requireFilePath } from '../../forge/safe-paths.ts';
import { getErrorMessage } from '../../platform/errors.ts';
import { scorecardLimits } from '../../platform/limits/scorecards.ts';
import { findFixValueProblem } from './fixes/field-value.ts';
import { listPlaceholders, PLACEHOLDER_NAMES } from './fixes/placeholders.ts';

/** The problem completes a sentence that starts with the field's name. */
export type ScorecardMistake = [path: ValuePath, problem: string, remedy?: string];

const VALUE_TESTS = [
  'oneOf',
  'noneOf',
  'includes',
  'matches',
  'min',
  'max',
  'minDaysLeft',
  'maxDaysOld',
  'optional',
];

/** What a check can look at, and the keys that go with each. */
const SUBJECTS = {
  field: VALUE_TESTS,
  relation: ['where', 'min', 'max'],
  files: ['contains'],
  runtime: ['environment', ...VALUE_TESTS],
  deployment: ['environment', ...VALUE_TESTS],
  any: [] as string[],
};
const FIELDS = ['owner', ...Object.keys(Entity.properties)];

function* catchMistake(
  path: ValuePath,
  problem: string,
  attempt: () => unknown,
): Generator<ScorecardMistake, void, void> {
  try {
    attempt();
  } catch (error) {
    yield [path, `${problem}: ${getErrorMessage(error)}`];
  }
}

function* validateCondition(
  condition: RuleCondition,
  at: ValuePath,
): Generator<ScorecardMistake, void, void> {
  const [subject, second] = Object.entries(SUBJECTS).filter(([key]) => key in condition);
  if (!subject || second) return yield [at, `must have exactly one of: ${Object.keys(SUBJECTS).join(', ')}`];
  const [name, companions] = subject;
  for (const key of Object.keys(condition)) {
    if (key !== name && !companions.includes(key)) yield [[...at, key], `cannot be used with ${name}`];
  }
  const root = condition.field?.split('.')[0];
  if (root !== undefined && !FIELDS.includes(root)) {
    yield [
      [...at, 'field'],
      `is not a field of an entity${formatSuggestion(root, FIELDS)}`,
      'Your own fields start with spec.',
    ];
  }
  for (const key of ['matches', 'contains'] as const) {
    const pattern = condition[key];
    if (pattern) yield* catchMistake([...at, key], 'is not a usable pattern', () => compilePattern(pattern));
  }
  if ((condition.min ?? -Infinity) > (condition.max ?? Infinity)) yield [[...at, 'min'], 'is more than max'];
}

function* validateCheck(check: RuleCheck, at: ValuePath): Generator<ScorecardMistake, void, void> {
  yield* validateCondition(check, at);
  for (const [index, each] of (check.any ?? []).entries())
    yield* validateCondition(each, [...at, 'any', index]);
}

function* validateFix(
  { file, content, field, value }: RuleFix,
  at: ValuePath,
): Generator<ScorecardMistake, void, void> {
  if (field && !file && !content) {
    const problem = value && findFixValueProblem(field, value);
    if (problem) yield [[...at, 'value'], problem];
  } else if (file && content && !field && !value) {
    yield* catchMistake([...at, 'file'], 'cannot be written', () => requireFilePath('the path', file));
    for (const name of listPlaceholders(content).filter((each) => !PLACEHOLDER_NAMES.includes(each))) {
      yield [
        [...at, 'content'],
        `has the unknown placeholder entity.${name}${formatSuggestion(name, PLACEHOLDER_NAMES)}`,
      ];
    }
  } else yield [at, 'must have either a file and its content, or a field'];
}

export function* findMistakes({
  spec: { levels = [], rules },
}: ScorecardFile): Generator<ScorecardMistake, void, void> {
  if (levels.length > scorecardLimits.levels)
    yield [['spec', 'levels'], `may be at most ${scorecardLimits.levels}`];
  if (rules.length > scorecardLimits.rules)
    return yield [['spec', 'rules'], `may be at most ${scorecardLimits.rules}`];
  for (const [index, level] of levels.entries()) {
    if (levels.indexOf(level) < index) yield [['spec', 'levels', index], 'is listed twice'];
  }
  for (const [index, { id, level, check, fix }] of rules.entries()) {
    const at = ['spec', 'rules', index];
    if (rules.findIndex((rule) => rule.id === id) < index)
      yield [[...at, 'id'], 'is the id of an earlier rule'];
    if (level && !levels.includes(level))
      yield [[...at, 'level'], `is not in spec.levels${formatSuggestion(level, levels)}`];
    yield* validateCheck(check, [...at, 'check']);
    if (fix) yield* validateFix(fix, [...at, 'fix']);
  }
}
