import type { Page, Paging } from '../../schemas/common.ts';

/** One page of a list that is already in memory. */
export const toPage = <T>(items: readonly T[], { offset, limit }: Paging): Page<T> => ({
  data: items.slice(offset, offset + limit),
  pagination: { offset, limit, total: items.length },
});

export const mapPage = <T, U>(page: Page<T>, convert: (item: T) => U): Page<U> => ({
  data: page.data.map(convert),
  pagination: page.pagination,
});

/** The first `count` of `items` in the order of `compare`, without sorting the rest. */
export function takeFirstSorted<T>(items: readonly T[], count: number, compare: (a: T, b: T) => number): T[] {
  let kept: T[] = [];
  let threshold: T | undefined;
  for (const item of items) {
    if (threshold !== undefined && compare(item, threshold) > 0) continue;
    if (kept.push(item) < 2 * count) continue;
    kept = kept.sort(compare).slice(0, count);
    threshold = kept.at(-1);
  }
  return kept.sort(compare).slice(0, count);
}
