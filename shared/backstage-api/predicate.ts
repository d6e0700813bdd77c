import { isList, isMapping, type Mapping } from '../core/values.ts';
import { invalid } from '../platform/errors.ts';
import type { BackstageTable } from './internal/table.ts';

/** Each condition may read a whole column, so their number is bounded. */
const MOST_CONDITIONS = 500;

/** A 1 at the position of each row that matches. */
export type RowMask = Uint8Array;

/** `filter=a=1,b&filter=c=2` as a predicate: any one filter, each of its keys, any value of a repeated key. */
export function parseFilters(filters: readonly string[] = []): Mapping | undefined {
  const alternatives = filters.map((filter) => {
    const keys = new Map<string, string[]>();
    for (const statement of filter.split(',').filter((each) => each.trim())) {
      const [key = '', ...value] = statement.split('=');
      if (!key.trim()) throw invalid(`filter must be key=value or key, but has "${statement}"`);
      keys.set(key.trim(), [
        ...(keys.get(key.trim()) ?? []),
        ...(value.length ? [value.join('=').trim()] : []),
      ]);
    }
    return {
      $all: [...keys].map(([key, values]) => ({
        [key]: values.length ? { $in: values } : { $exists: true },
      })),
    };
  });
  return alternatives.length > 0 ? { $any: alternatives } : undefined;
}

const toText = (value: unknown): string => {
  if (isList(value) || isMapping(value))
    throw invalid('query compares with a string, number or boolean only');
  return String(value).toLowerCase();
};

function requireList(operator: string, value: unknown): unknown[] {
  if (!isList(value)) throw invalid(`query: ${operator} takes a list`);
  return value;
}

/** Works out which rows of a table match Backstage's filter predicates. */
export class PredicateMatcher {
  private conditions = 0;

  constructor(private readonly table: BackstageTable) {}

  match(predicate: unknown = {}): RowMask {
    if (!isMapping(predicate)) throw invalid('query must be made of objects');
    return this.all(Object.entries(predicate).map(([key, value]) => this.matchCondition(key, value)));
  }

  /** The rows with `term` anywhere in one of `fields`. */
  matchText(term: string, fields: readonly string[]): RowMask {
    const wanted = term.trim().toLowerCase();
    const masks = fields.map((field) => {
      const mask = this.createMask();
      for (const position of this.table.text(field).find(wanted)) mask[position] = 1;
      return mask;
    });
    return this.any(masks);
  }

  all([first = this.createMask().fill(1), ...rest]: RowMask[]): RowMask {
    for (const mask of rest) for (let at = 0; at < first.length; at++) if (!mask[at]) first[at] = 0;
    return first;
  }

  private any([first = this.createMask(), ...rest]: RowMask[]): RowMask {
    for (const mask of rest) for (let at = 0; at < first.length; at++) if (mask[at]) first[at] = 1;
    return first;
  }

  private createMask(): RowMask {
    if (++this.conditions > MOST_CONDITIONS)
      throw invalid(`A query has at most ${MOST_CONDITIONS} conditions`);
    return new Uint8Array(this.table.rows.length);
  }

  private matchCondition(key: string, value: unknown): RowMask {
    if (key === '$all') return this.all(requireList(key, value).map((each) => this.match(each)));
    if (key === '$any') return this.any(requireList(key, value).map((each) => this.match(each)));
    if (key === '$not') return this.match(value).map((bit) => 1 - bit);
    if (key.startsWith('$')) throw invalid(`query has no operator ${key}`);
    if (!isMapping(value)) return this.equalTo(key, [value]);
    if ('$in' in value) return this.equalTo(key, requireList('$in', value.$in));
    if ('$exists' in value) return this.where(key, () => true).map((bit) => (value.$exists ? bit : 1 - bit));
    if ('$hasPrefix' in value) return this.where(key, (text) => text.startsWith(toText(value.$hasPrefix)));
    if ('$contains' in value) return this.contains(key, value.$contains);
    throw invalid(`query: ${key} takes a value, or one of $in, $exists, $hasPrefix and $contains`);
  }

  private contains(key: string, item: unknown): RowMask {
    if (!isMapping(item)) return this.equalTo(key, [item]);
    if (key !== 'relations' || !item.type)
      throw invalid('query: $contains takes a value, or a relation with its type');
    return this.matchCondition(`relations.${toText(item.type)}`, item.targetRef ?? { $exists: true });
  }

  private equalTo(path: string, values: unknown[]): RowMask {
    const [mask, column] = [this.createMask(), this.table.column(path)];
    for (const value of values)
      for (const position of column.get(toText(value))?.positions ?? []) mask[position] = 1;
    return mask;
  }

  private where(path: string, holds: (value: string) => boolean): RowMask {
    const mask = this.createMask();
    this.table.column(path).forEach(({ positions }, value) => {
      if (holds(value)) for (const position of positions) mask[position] = 1;
    });
    return mask;
  }
}
