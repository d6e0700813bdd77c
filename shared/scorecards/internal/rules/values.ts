import type { RE2JS } from 're2js';
import type { RuleCondition } from '../../../../schemas/scorecard.ts';
import type { RuleResult } from '../../../../schemas/scorecard-api.ts';
import { pluralize } from '../../../core/plural.ts';
import { foldCase } from '../../../core/reference.ts';
import { isEmpty, isList, isMapping } from '../../../core/values.ts';
import { compilePattern } from '../../../forge/inputs.pure.ts';
import { scorecardLimits } from '../../../platform/limits/scorecards.ts';
import { DAY } from '../../../platform/limits/units.ts';

export type RuleOutcome = Pick<RuleResult, 'status' | 'reason'>;

export const PASS: RuleOutcome = { status: 'pass', reason: null };
export const fail = (reason: string): RuleOutcome => ({ status: 'fail', reason });
export const skip = (reason: string): RuleOutcome => ({ status: 'skipped', reason });

const SHOWN_LENGTH = 80;

const isBlank = (value: unknown) =>
  value == null || (typeof value === 'string' ? value.trim() === '' : isMapping(value) && isEmpty(value));

/** The values at a dotted path. It passes through lists, and a key may itself hold dots, as annotations do. */
export function listValuesAt(value: unknown, path: string): unknown[] {
  if (isList(value)) return value.flatMap((item) => listValuesAt(item, path));
  if (path === '') return isBlank(value) ? [] : [value];
  if (!isMapping(value)) return [];
  for (let end = path.length; end > 0; end = path.lastIndexOf('.', end - 1)) {
    const key = path.slice(0, end);
    if (Object.hasOwn(value, key)) return listValuesAt(value[key], path.slice(end + 1));
  }
  return [];
}

const toText = (value: unknown) => (typeof value === 'string' ? value : JSON.stringify(value));
const isAmong = (words: string[], text: string) => words.some((word) => foldCase(word) === foldCase(text));

const patterns = new WeakMap<RuleCondition, RE2JS>();

function isMatch(condition: RuleCondition, source: string, text: string): boolean {
  const pattern = patterns.get(condition) ?? compilePattern(source);
  patterns.set(condition, pattern);
  return pattern.matcher(text.slice(0, scorecardLimits.matchedLength)).find();
}

/** Whole days in UTC, so that a result changes once a day at most. */
function findDateProblem(
  { minDaysLeft, maxDaysOld }: RuleCondition,
  text: string,
  now: number,
): string | undefined {
  if (minDaysLeft === undefined && maxDaysOld === undefined) return undefined;
  const date = /^\d{4}-\d\d-\d\d/.test(text) ? Date.parse(text.slice(0, 10)) : NaN;
  if (Number.isNaN(date)) return 'which is not a date such as 2030-01-31';
  const ahead = date / DAY - Math.floor(now / DAY);
  if (ahead >= (minDaysLeft ?? -Infinity) && -ahead <= (maxDaysOld ?? Infinity)) return undefined;
  if (ahead === 0) return 'which is today';
  const days = pluralize(Math.abs(ahead), 'day');
  return ahead > 0 ? `which is in ${days}` : `which was ${days} ago`;
}

function findProblem(condition: RuleCondition, text: string, now: number): string | undefined {
  const { oneOf, noneOf, matches, min, max } = condition;
  if (oneOf && !isAmong(oneOf, text)) return `not ${oneOf.join(' or ')}`;
  if (noneOf && isAmong(noneOf, text)) return 'which is not allowed';
  if (matches && !isMatch(condition, matches, text)) return `which does not match ${matches}`;
  if ((min ?? max) !== undefined && Number.isNaN(Number(text))) return 'which is not a number';
  if (min !== undefined && Number(text) < min) return `less than ${min}`;
  if (max !== undefined && Number(text) > max) return `more than ${max}`;
  return findDateProblem(condition, text, now);
}

export interface LabelledValue {
  /** What a failure calls it. */
  label: string;
  value: unknown;
}

/** Every value must meet every test. `absence` is what to say when there is none. */
export function testValues(
  condition: RuleCondition,
  found: LabelledValue[],
  absence: string,
  now: number,
): RuleOutcome {
  const [first] = found;
  if (!first) return condition.optional ? skip(absence) : fail(absence);
  for (const { label, value } of found) {
    const text = toText(value);
    const fault = findProblem(condition, text, now);
    if (fault)
      return fail(
        `${label} is ${text.length > SHOWN_LENGTH ? `${text.slice(0, SHOWN_LENGTH)}…` : text}, ${fault}.`,
      );
  }
  const { includes } = condition;
  if (!includes || found.some(({ value }) => isAmong([includes], toText(value)))) return PASS;
  return fail(`${first.label} does not include ${includes}.`);
}
