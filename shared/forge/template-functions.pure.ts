import { getOwnField, isObject } from '../core/values.ts';
import { forgeLimits } from '../platform/limits/forge.ts';
import { TemplateError } from './internal/template/syntax.pure.ts';

/** Own data only: `constructor` and `__proto__` find nothing. */
export function getMember(value: unknown, key: string): unknown {
  if (typeof value === 'string' && key === 'length') return value.length;
  return getOwnField(value, key);
}

/** How a value reads inside a text. */
export function toText(value: unknown): string {
  if (typeof value === 'string') return value;
  return value == null ? '' : JSON.stringify(value);
}

const getSize = (value: unknown): number =>
  isObject(value) ? Object.keys(value).length : toText(value).length;

export const isTruthy = (value: unknown): boolean => (isObject(value) ? getSize(value) > 0 : Boolean(value));

/** A choice from a list is text even when it reads as a number, so `8080` equals `'8080'`. Empty text is absent. */
const isEqual = (a: unknown, b: unknown): boolean => toText(a) === toText(b);

const compare = (a: unknown, b: unknown): number =>
  typeof a === 'string' && typeof b === 'string' ? Number(a > b) - Number(a < b) : Number(a) - Number(b);

export function assertLength(length: number): void {
  if (length > forgeLimits.renderedLength) {
    throw new TemplateError(`the result would be longer than ${forgeLimits.renderedLength} characters`);
  }
}

function join(separator: string, parts: string[]): string {
  assertLength(separator.length * parts.length);
  return parts.join(separator);
}

function printf(format: unknown, ...values: unknown[]): string {
  let length = 0;
  return toText(format).replace(/%[%sdvqt]/g, (verb) => {
    if (verb === '%%') return '%';
    const text = toText(values.shift());
    assertLength((length += text.length));
    return verb === '%q' ? JSON.stringify(text) : text;
  });
}

const splitWords = (text: string): string[] =>
  text
    .replace(/(\p{Ll}|\d)(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu) ?? [];
const toTitleCase = (text: string) =>
  text.replace(/(?<![\p{L}\p{N}'])\p{L}/gu, (letter) => letter.toUpperCase());
const toUtf8 = (text: string) => new TextEncoder().encode(text);

export const percentEncode = (text: string): string =>
  encodeURIComponent(new TextDecoder().decode(toUtf8(text)));

type TemplateFunction = (...args: unknown[]) => unknown;
const withTextArgs =
  (change: (...texts: string[]) => unknown): TemplateFunction =>
  (...args) =>
    change(...args.map(toText));

/** With the least number of arguments of each. As in Go, what is piped in comes last. */
export const FUNCTIONS = new Map<string, [number, TemplateFunction]>(
  Object.entries({
    eq: [2, (a, ...others) => others.some((other) => isEqual(a, other))],
    ne: [2, (a, b) => !isEqual(a, b)],
    lt: [2, (a, b) => compare(a, b) < 0],
    le: [2, (a, b) => compare(a, b) <= 0],
    gt: [2, (a, b) => compare(a, b) > 0],
    ge: [2, (a, b) => compare(a, b) >= 0],
    not: [1, (value) => !isTruthy(value)],
    and: [2, (...values) => values.find((value, at) => !isTruthy(value) || at === values.length - 1)],
    or: [2, (...values) => values.find(isTruthy) ?? values.at(-1)],
    default: [2, (fallback, value) => (value == null || value === '' ? fallback : value)],
    len: [1, getSize],
    index: [2, (value, ...keys) => keys.map(toText).reduce(getMember, value)],
    contains: [
      2,
      (part, whole) =>
        Array.isArray(whole)
          ? whole.some((item) => isEqual(item, part))
          : toText(whole).includes(toText(part)),
    ],
    join: [2, (separator, list) => join(toText(separator), [list].flat().map(toText))],
    split: [2, withTextArgs((separator, text) => (text ? text.split(separator) : []))],
    replace: [3, withTextArgs((old, replacement, text) => join(replacement, text.split(old)))],
    hasPrefix: [2, withTextArgs((prefix, text) => text.startsWith(prefix))],
    hasSuffix: [2, withTextArgs((suffix, text) => text.endsWith(suffix))],
    upper: [1, withTextArgs((text) => text.toUpperCase())],
    lower: [1, withTextArgs((text) => text.toLowerCase())],
    title: [1, withTextArgs(toTitleCase)],
    trim: [1, withTextArgs((text) => text.trim())],
    kebabcase: [1, withTextArgs((text) => splitWords(text).join('-'))],
    snakecase: [1, withTextArgs((text) => splitWords(text).join('_'))],
    camelcase: [1, withTextArgs((text) => splitWords(text).map(toTitleCase).join(''))],
    quote: [1, withTextArgs((text) => JSON.stringify(text))],
    toJson: [1, (value) => JSON.stringify(value ?? null)],
    urlquery: [1, withTextArgs(percentEncode)],
    raw: [1, (value) => value],
    printf: [1, printf],
  } satisfies Record<string, [number, TemplateFunction]>),
);

export function checkCall(name: string, argumentCount: number): void {
  const [least] = FUNCTIONS.get(name) ?? [];
  if (least === undefined) {
    throw new TemplateError(
      `there is no function "${name}". The functions are ${[...FUNCTIONS.keys()].join(', ')}`,
    );
  }
  if (argumentCount < least) throw new TemplateError(`${name} needs ${least} value${least > 1 ? 's' : ''}`);
}
