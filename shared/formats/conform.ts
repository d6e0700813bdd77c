import type { TSchema } from '@sinclair/typebox';
import { compact, getOwn, isList, isMapping, removeAt, setOwn, type ValuePath } from '../core/values.ts';
import { listViolations } from '../platform/validation.ts';

/** A copy of `value` without the parts that `schema` refuses. What it requires and lacks is the caller's to add. */
export function pruneTo<T>(schema: TSchema, value: T): T {
  const copy = compact(value);
  for (const { path } of listViolations(schema, copy)) removeAt(copy, path);
  return compact(copy);
}

/** The keywords of a manifest schema that reading looks at. */
export interface SchemaRules {
  type?: unknown;
  enum?: unknown[];
  const?: unknown;
  items?: SchemaRules;
  properties?: Record<string, SchemaRules>;
  additionalProperties?: SchemaRules | boolean;
  patternErrorMessage?: string;
  'x-remedy'?: string;
}

function findChildRules(rules: SchemaRules | undefined, key: string | number): SchemaRules | undefined {
  if (!rules) return undefined;
  if (rules.items) return rules.items;
  const others = typeof rules.additionalProperties === 'object' ? rules.additionalProperties : undefined;
  return getOwn(rules.properties ?? {}, String(key)) ?? others;
}

export const findRules = (rules: SchemaRules, path: ValuePath): SchemaRules | undefined =>
  path.reduce<SchemaRules | undefined>(findChildRules, rules);

const normalizeWord = (word: string) =>
  word
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_-]/g, '');

/** The one of `words` that `text` is, apart from case and separators. */
export const matchWord = <T extends string>(text: string, words: readonly T[]): T | undefined =>
  words.find((word) => word === text) ?? words.find((word) => normalizeWord(word) === normalizeWord(text));

/** In free data, `007` is an id and `version: 1.10` is a version; `ratio: 0.50` is a number. */
const isMeantAsText = (written: string, key: string | number | undefined) =>
  /^0\d/.test(written) || /version$/i.test(String(key));

/**
 * A copy of `value` as its author meant it: `name: 2024` is text, `tier: Platinum` is `platinum`, and a
 * field left blank is absent. What is still wrong after this is for the schema to report.
 */
export function coerceToSchema(
  value: unknown,
  schema: SchemaRules,
  getWritten: (path: ValuePath) => string | undefined,
): unknown {
  const path: ValuePath = [];

  function copyChild(item: unknown, key: string | number, rules: SchemaRules | undefined): unknown {
    path.push(key);
    const result = copy(item, findChildRules(rules, key));
    path.pop();
    return result;
  }

  function copy(item: unknown, rules: SchemaRules | undefined): unknown {
    if (isList(item)) return item.map((each, index) => copyChild(each, index, rules));
    if (isMapping(item)) {
      const mapping = {};
      for (const key of Object.keys(item)) {
        if (item[key] === null && getOwn(rules?.properties ?? {}, key)) continue;
        setOwn(mapping, key, copyChild(item[key], key, rules));
      }
      return mapping;
    }
    if (typeof item === 'string') return (rules?.enum && matchWord(item, rules.enum.map(String))) ?? item;
    if (typeof item !== 'number' && typeof item !== 'boolean') return item;
    const written = getWritten(path) ?? String(item);
    if (rules?.type === 'string') return written;
    const isRespelt = typeof item === 'number' && written !== String(item);
    return !rules?.type && isRespelt && isMeantAsText(written, path.at(-1)) ? written : item;
  }

  return copy(value, schema);
}
