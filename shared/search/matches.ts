import { takeFirstSorted } from '../platform/paging.ts';

export interface SearchMatch<T> {
  id: string;
  value: T;
  /** Higher is better. Scores of different indexes compare. */
  score: number;
}

export interface SearchMatches<T> {
  /** In no order. */
  all: SearchMatch<T>[];
  /** The words to point out in a hit: those of the query, and what its typos were taken to mean. */
  words: string[];
}

type Ranked = Pick<SearchMatch<unknown>, 'id' | 'score'>;

/** Ties go by id, so that every instance gives the same pages. */
export const compareByRank = (a: Ranked, b: Ranked): number => b.score - a.score || (a.id < b.id ? -1 : 1);

export const takeBest = <M extends Ranked>(matches: readonly M[], count: number): M[] =>
  takeFirstSorted(matches, count, compareByRank);
