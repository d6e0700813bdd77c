// What a scorecard can get wrong while keeping to its schema.

import { Entity } from '../../schemas/entity.ts';
import type { Check, Condition, Fix, ScorecardFile } from '../../schemas/scorecard.ts';
import { didYouMean } from '../core/suggest.ts';
import type { Path } from '../core/values.ts';
import { safeFilePath } from '../forge/actions/paths.ts';
import { compilePattern } from '../forge/inputs.pure.ts';
import { messageOf } from '../platform/errors.ts';
import { scorecardLimits } from '../platform/limits/scorecards.ts';
import { valueProblem } from './fixes/field-value.ts';
import { PLACEHOLDER_NAMES, placeholdersIn } from './fixes/placeholders.ts';

/** The problem completes a sentence that starts with the field's name. */
export type Mistake = [path: Path, problem: string, remedy?: string];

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

function* thrownBy(path: Path, problem: string, attempt: () => unknown): Generator<Mistake, void, void> {
  try {
    attempt();
  } catch (error) {
    yield [path, `${problem}: ${messageOf(error)}`];
  }
}

function* conditionMistakes(condition: Condition, at: Path): Generator<Mistake, void, void> {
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
      `is not a field of an entity${didYouMean(root, FIELDS)}`,
      'Your own fields start with spec.',
    ];
  }
  for (const key of ['matches', 'contains'] as const) {
    const pattern = condition[key];
    if (pattern) yield* thrownBy([...at, key], 'is not a usable pattern', () => compilePattern(pattern));
  }
  if ((condition.min ?? -Infinity) > (condition.max ?? Infinity)) yield [[...at, 'min'], 'is more than max'];
}

function* checkMistakes(check: Check, at: Path): Generator<Mistake, void, void> {
  yield* conditionMistakes(check, at);
  for (const [index, each] of (check.any ?? []).entries())
    yield* conditionMistakes(each, [...at, 'any', index]);
}

function* fixMistakes({ file, content, field, value }: Fix, at: Path): Generator<Mistake, void, void> {
  if (field && !file && !content) {
    const problem = value && valueProblem(field, value);
    if (problem) yield [[...at, 'value'], problem];
  } else if (file && content && !field && !value) {
    yield* thrownBy([...at, 'file'], 'cannot be written', () => safeFilePath('the path', file));
    for (const name of placeholdersIn(content).filter((each) => !PLACEHOLDER_NAMES.includes(each))) {
      yield [
        [...at, 'content'],
        `has the unknown placeholder entity.${name}${didYouMean(name, PLACEHOLDER_NAMES)}`,
      ];
    }
  } else yield [at, 'must have either a file and its content, or a field'];
}

export function* mistakesIn({ spec: { levels = [], rules } }: ScorecardFile): Generator<Mistake, void, void> {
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
      yield [[...at, 'level'], `is not in spec.levels${didYouMean(level, levels)}`];
    yield* checkMistakes(check, [...at, 'check']);
    if (fix) yield* fixMistakes(fix, [...at, 'fix']);
  }
}
