import { entryOf, isList, isMapping, setOwn, type Path } from '../core/values.ts';

/** The keywords of a manifest schema that reading looks at. */
export interface Rules {
  type?: unknown;
  enum?: unknown[];
  const?: unknown;
  items?: Rules;
  properties?: Record<string, Rules>;
  additionalProperties?: Rules | boolean;
  patternErrorMessage?: string;
  'x-remedy'?: string;
}

function rulesOf(rules: Rules | undefined, key: string | number): Rules | undefined {
  if (!rules) return undefined;
  if (rules.items) return rules.items;
  const others = typeof rules.additionalProperties === 'object' ? rules.additionalProperties : undefined;
  return entryOf(rules.properties ?? {}, String(key)) ?? others;
}

export const rulesAt = (rules: Rules, path: Path): Rules | undefined =>
  path.reduce<Rules | undefined>(rulesOf, rules);

const bare = (word: string) =>
  word
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_-]/g, '');

/** The one of `words` that `text` is, apart from case and separators. */
export const matchWord = <T extends string>(text: string, words: readonly T[]): T | undefined =>
  words.find((word) => word === text) ?? words.find((word) => bare(word) === bare(text));

/** In free data, `007` is an id and `version: 1.10` is a version; `ratio: 0.50` is a number. */
const isTextInDisguise = (written: string, key: string | number | undefined) =>
  /^0\d/.test(written) || /version$/i.test(String(key));

/**
 * A copy of `value` as its author meant it: `name: 2024` is text, `tier: Platinum` is `platinum`, and a
 * field left blank is absent. What is still wrong after this is for the schema to report.
 */
export function conform(
  value: unknown,
  schema: Rules,
  sourceOf: (path: Path) => string | undefined,
): unknown {
  const path: Path = [];

  function child(item: unknown, key: string | number, rules: Rules | undefined): unknown {
    path.push(key);
    const result = copy(item, rulesOf(rules, key));
    path.pop();
    return result;
  }

  function copy(item: unknown, rules: Rules | undefined): unknown {
    if (isList(item)) return item.map((each, index) => child(each, index, rules));
    if (isMapping(item)) {
      const mapping = {};
      for (const key of Object.keys(item)) {
        if (item[key] === null && entryOf(rules?.properties ?? {}, key)) continue;
        setOwn(mapping, key, child(item[key], key, rules));
      }
      return mapping;
    }
    if (typeof item === 'string') return (rules?.enum && matchWord(item, rules.enum.map(String))) ?? item;
    if (typeof item !== 'number' && typeof item !== 'boolean') return item;
    const written = sourceOf(path) ?? String(item);
    if (rules?.type === 'string') return written;
    const isRespelt = typeof item === 'number' && written !== String(item);
    return !rules?.type && isRespelt && isTextInDisguise(written, path.at(-1)) ? written : item;
  }

  return copy(value, schema);
}
