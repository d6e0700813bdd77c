import { searchLimits } from '../platform/limits/search.ts';

/** Scripts that put no spaces between words. Their text is indexed as overlapping pairs of characters. */
const UNSPACED = '\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\p{sc=Hangul}\\p{sc=Thai}ー';
const IS_UNSPACED = new RegExp(`^[${UNSPACED}]`, 'u');
const RUNS = new RegExp(`[${UNSPACED}]+|(?:(?![${UNSPACED}])[\\p{L}\\p{N}\\p{M}])+`, 'gu');
const ASCII_RUNS = /[A-Za-z0-9]+/g;
const CHUNKS = /[A-Za-z0-9\u0080-\uffff]+/g;
const PLAIN_WORD = new RegExp(`^[A-Za-z0-9][a-z0-9]{0,${searchLimits.wordLength - 1}}$`);
const NON_ASCII = /[\u0080-\uffff]/;
const CAMEL_BOUNDARY = /(?<=[\p{Ll}\p{N}])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/u;
const ACCENTS = /[\u0300-\u036f]/g;
/** Letters that Unicode does not take apart into a base and an accent. */
const SPELLINGS: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ı: 'i',
  ς: 'σ',
};
const SPELLED = new RegExp(`[${Object.keys(SPELLINGS).join('')}]`, 'g');

const stripAccents = (text: string) => text.normalize('NFKD').replace(ACCENTS, '').normalize('NFC');

/** Without case, accents or the difference between wide and narrow forms. */
export function simplifyText(text: string): string {
  if (!NON_ASCII.test(text)) return text.toLowerCase();
  return stripAccents(text)
    .toLowerCase()
    .replace(SPELLED, (letter) => SPELLINGS[letter] ?? letter);
}

const splitRuns = (text: string): string[] =>
  (NON_ASCII.test(text) ? stripAccents(text).match(RUNS) : text.match(ASCII_RUNS)) ?? [];

const toTerm = (run: string) => simplifyText(run).slice(0, searchLimits.wordLength);

export const isUnspaced = (word: string): boolean => word.charCodeAt(0) > 0x7f && IS_UNSPACED.test(word);

/** The last character stands alone, so that every character begins a term and can be found as a prefix. */
const toPairs = (run: string): string[] => Array.from(run).map((each, at, all) => each + (all[at + 1] ?? ''));

function addTerms(run: string, terms: string[]): void {
  if (isUnspaced(run)) {
    for (const pair of toPairs(run)) terms.push(pair);
    return;
  }
  terms.push(toTerm(run));
  const parts = run.split(CAMEL_BOUNDARY);
  if (parts.length > 1) for (const part of parts) terms.push(toTerm(part));
}

/** What a text can be found by, with repeats. A camelCase word gives itself and its parts. */
export function extractTerms(text: string): string[] {
  const terms: string[] = [];
  for (const chunk of text.match(CHUNKS) ?? []) {
    // Nearly every word is a plain one, and Unicode's tables are slow.
    if (PLAIN_WORD.test(chunk)) terms.push(chunk.toLowerCase());
    else for (const run of splitRuns(chunk)) addTerms(run, terms);
  }
  return terms;
}

/** The same for `foo-bar`, `FooBar` and `Foo bar`. */
export const toJoinedTerm = (text: string): string => toTerm(splitRuns(text).join(''));

/** The ways to read a query, each a list of words that must all match: as typed, and with camelCase taken apart. */
export function parseQueryWords(query: string): string[][] {
  const read = (split: (run: string) => string[]) => {
    const words = splitRuns(query).flatMap((run) => {
      if (!isUnspaced(run)) return split(run).map(toTerm);
      const pairs = toPairs(run);
      return pairs.length > 1 ? pairs.slice(0, -1) : pairs;
    });
    return [...new Set(words)].slice(0, searchLimits.queryWords);
  };
  const whole = read((run) => [run]);
  if (whole.length === 0) return [];
  return CAMEL_BOUNDARY.test(query) ? [whole, read((run) => run.split(CAMEL_BOUNDARY))] : [whole];
}

/** Numbers are exempt: `node-12` is not a misspelt `node-13`. */
export const mayBeMisspelt = (word: string): boolean =>
  word.length >= searchLimits.shortestTypo && !/\d/.test(word);

/** Whether one letter was added, dropped or changed, or two neighbours were swapped. */
export function isOneTypoApart(a: string, b: string): boolean {
  if (Math.abs(a.length - b.length) > 1 || a === b) return false;
  let start = 0;
  while (a.charCodeAt(start) === b.charCodeAt(start)) start++;
  let [endA, endB] = [a.length, b.length];
  while (endA > start && endB > start && a.charCodeAt(endA - 1) === b.charCodeAt(endB - 1)) {
    endA--;
    endB--;
  }
  if (endA - start <= 1 && endB - start <= 1) return true;
  return endA - start === 2 && endB - start === 2 && a[start] === b[start + 1] && a[start + 1] === b[start];
}
