// The form and the server check inputs with this same code. A mold's schema is interpreted, never compiled.

import { RE2JS } from 're2js';
import type { FieldError } from '../../schemas/common.ts';
import type { InputField } from '../../schemas/mold.ts';
import { isMapping } from '../core/values.ts';
import { forgeLimits } from '../platform/limits/forge.ts';
import { evaluate, RenderBudget } from './internal/template/evaluate.pure.ts';
import { parseExpression } from './internal/template/expression.pure.ts';
import { getMember, isTruthy, toText } from './template-functions.pure.ts';

export type MoldInputs = Record<string, unknown>;

const TYPES = {
  string: ['text', (value) => typeof value === 'string'],
  boolean: ['true or false', (value) => typeof value === 'boolean'],
  integer: ['a whole number', Number.isInteger],
  number: ['a number', Number.isFinite],
  array: ['a list', Array.isArray],
  object: ['a mapping', isMapping],
} satisfies Record<string, [string, (value: unknown) => boolean]>;

const isUrl = (text: string) => URL.canParse(text);
export const FORMATS = new Map<string, [string, (text: string) => boolean]>([
  ['email', ['an email address', (text) => /^[^\s@]+@[^\s@]+$/.test(text)]],
  ['uri', ['a URL', isUrl]],
  ['url', ['a URL', isUrl]],
  [
    'date',
    ['a date such as 2030-01-31', (text) => /^\d{4}-\d\d-\d\d$/.test(text) && !isNaN(Date.parse(text))],
  ],
]);

/** RE2 takes time in proportion to the text, whatever the pattern. Throws for one that it cannot run. */
export function compilePattern(pattern: string): RE2JS {
  if (pattern.length > forgeLimits.patternLength) throw new Error('it is too long');
  const compiled = RE2JS.compile(RE2JS.translateRegExp(pattern));
  if (compiled.programSize() > forgeLimits.patternInstructions) throw new Error('it repeats too much');
  return compiled;
}

const patterns = new WeakMap<InputField, RE2JS>();

function findTextProblem(field: InputField, text: string): string | undefined {
  const { minLength = 0, maxLength = Infinity, pattern, format = '' } = field;
  const { length } = [...text];
  const longest = Math.min(maxLength, pattern ? forgeLimits.patternTextLength : Infinity);
  if (length < minLength) return `must be at least ${minLength} characters long`;
  if (length > longest) return `must be at most ${longest} characters long`;
  const [name, fits] = FORMATS.get(format) ?? [];
  if (fits && !fits(text)) return `must be ${name}`;
  if (!pattern) return undefined;
  const compiled = patterns.get(field) ?? compilePattern(pattern);
  patterns.set(field, compiled);
  return compiled.matcher(text).find() ? undefined : `must match the pattern ${pattern}`;
}

function findNumberProblem(field: InputField, value: number): string | undefined {
  const { minimum, maximum, exclusiveMinimum, exclusiveMaximum, multipleOf } = field;
  if (value < (minimum ?? -Infinity)) return `must be at least ${minimum}`;
  if (value > (maximum ?? Infinity)) return `must be at most ${maximum}`;
  if (value <= (exclusiveMinimum ?? -Infinity)) return `must be more than ${exclusiveMinimum}`;
  if (value >= (exclusiveMaximum ?? Infinity)) return `must be less than ${exclusiveMaximum}`;
  const isMultiple = !multipleOf || Math.abs(value / multipleOf - Math.round(value / multipleOf)) < 1e-9;
  return isMultiple ? undefined : `must be a multiple of ${multipleOf}`;
}

function findListProblem(field: InputField, list: unknown[]): string | undefined {
  const { minItems = 0, maxItems = Infinity, uniqueItems, items = {} } = field;
  if (list.length < minItems) return `must have at least ${minItems} item${minItems > 1 ? 's' : ''}`;
  if (list.length > maxItems) return `must have at most ${maxItems} item${maxItems > 1 ? 's' : ''}`;
  if (uniqueItems && new Set(list.map(toText)).size < list.length) return 'must not have an item twice';
  for (const [index, item] of list.entries()) {
    const problem = findValueProblem(items, item);
    if (problem) return `item ${index + 1} ${problem}`;
  }
  return undefined;
}

function findMappingProblem(
  { properties = {}, required = [], additionalProperties: others }: InputField,
  mapping: unknown,
): string | undefined {
  const missing = required.find((name) => getMember(mapping, name) === undefined);
  if (missing) return `must have ${missing}`;
  for (const [name, value] of Object.entries(mapping ?? {})) {
    const field = Object.hasOwn(properties, name) ? properties[name] : others;
    if (field === false) return `must not have ${name}`;
    const problem = field && getMember(mapping, name) !== undefined && findValueProblem(field, value);
    if (problem) return `has a ${name} that ${problem}`;
  }
  return undefined;
}

/** What is wrong with a value, to follow the name of its field. */
export function findValueProblem(field: InputField, value: unknown): string | undefined {
  const [typeName, isOfType] = field.type ? TYPES[field.type] : [];
  if (isOfType && !isOfType(value)) return `must be ${typeName}`;
  const choices = field.const === undefined ? field.enum : [field.const];
  if (choices && !choices.some((choice) => JSON.stringify(choice) === JSON.stringify(value))) {
    return `must be one of: ${choices.map(toText).join(', ')}`;
  }
  if (typeof value === 'string') return findTextProblem(field, value);
  if (typeof value === 'number') return findNumberProblem(field, value);
  return Array.isArray(value) ? findListProblem(field, value) : findMappingProblem(field, value);
}

export const isReadOnly = (field: InputField): boolean =>
  Boolean(field.readOnly ?? field['ui:options']?.readOnly);

/** The fields that `x-dependency` lets through. To a condition, a field that is itself hidden is absent. */
export function getVisibleFields({ properties = {} }: InputField, values: MoldInputs): Set<string> {
  const fields = Object.entries(properties).map(([name, field]) => {
    const condition = field['x-dependency']?.condition;
    const unticked = field.type === 'boolean' ? false : undefined;
    const value = getMember(values, name) ?? field.default ?? unticked;
    return { name, value, condition: condition === undefined ? undefined : parseExpression(condition) };
  });
  const budget = new RenderBudget();
  let visible = fields;
  // A condition may name a later field, so it can take a pass for each field to settle.
  for (let pass = 0; pass < fields.length; pass++) {
    const root = new Map([['$', Object.fromEntries(visible.map(({ name, value }) => [name, value]))]]);
    const before = visible;
    visible = fields.filter(({ condition }) => !condition || isTruthy(evaluate(condition, root, budget)));
    if (visible.length === before.length && visible.every((field, index) => field === before[index])) break;
  }
  return new Set(visible.map(({ name }) => name));
}

function findFieldProblem(field: InputField, value: unknown, isRequired: boolean): string | undefined {
  if (isReadOnly(field)) return toText(value) === toText(field.default) ? undefined : 'cannot be changed';
  if (value !== undefined && value !== '') return findValueProblem(field, value);
  return isRequired && field.default !== '' ? 'is required' : undefined;
}

/** The inputs as a run gets them: with defaults, and without what was typed into a field that is now hidden. */
export function checkInputs(
  schema: InputField,
  given: MoldInputs,
): { values: MoldInputs; errors: FieldError[] } {
  const visible = getVisibleFields(schema, given);
  const entries: [string, unknown][] = [];
  const errors: FieldError[] = [];
  for (const [name, field] of Object.entries(schema.properties ?? {})) {
    const typed = visible.has(name) ? getMember(given, name) : undefined;
    const isBlank =
      typed === '' && (field.type !== 'string' || field.enum || field.pattern || field.minLength);
    const value = (isBlank ? undefined : typed) ?? field.default;
    if (value !== undefined) entries.push([name, value]);
    const problem =
      visible.has(name) && findFieldProblem(field, value, schema.required?.includes(name) ?? false);
    if (problem) errors.push({ field: name, message: problem });
  }
  return { values: Object.fromEntries(entries), errors };
}
