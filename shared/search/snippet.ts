import type { SearchHit } from '../../schemas/search.ts';
import { searchLimits } from '../platform/limits/search.ts';
import { isUnspaced, simplifyText } from './words.ts';

const ACCENTED = /[\u00c0-\u052f\u1e00-\u1fff]/g;
const LETTER = /[\p{L}\p{N}]/u;
const CAPITAL = /\p{Lu}/u;
/** How much is shown before the first match. */
const LEAD = 50;

/** Simplified letter for letter, so that a position in it is the same position in `text`. */
const simplifyAligned = (text: string) =>
  text.replace(ACCENTED, (letter) => simplifyText(letter)[0] ?? letter).toLowerCase();

/** Where `word` next begins a word of the text, or a part of a camelCase one. */
function findWord(text: string, simple: string, word: string, from = 0): number {
  let at = simple.indexOf(word, from);
  if (isUnspaced(word)) return at;
  while (at > 0 && LETTER.test(text.charAt(at - 1)) && !CAPITAL.test(text.charAt(at))) {
    at = simple.indexOf(word, at + 1);
  }
  return at;
}

/** A nearby space to cut at, or else a place that does not split a character. */
function findCut(text: string, at: number): number {
  const space = text.lastIndexOf(' ', at);
  if (space > 0 && at - space < 20) return space;
  return /[\udc00-\udfff]/.test(text.charAt(at)) ? at - 1 : at;
}

function cutExcerpt(text: string, words: readonly string[]): string {
  if (text.length <= searchLimits.snippetLength) return text;
  const simple = simplifyAligned(text);
  // The longest word is likely to be the rarest.
  const places = words.toSorted((a, b) => b.length - a.length).map((word) => findWord(text, simple, word));
  const first = places.find((at) => at >= 0) ?? 0;
  const start = first > LEAD ? findCut(text, first - LEAD) : 0;
  const limit = start + searchLimits.snippetLength;
  const end = limit < text.length ? findCut(text, limit) : text.length;
  return `${start > 0 ? '…' : ''}${text.slice(start, end).trim()}${end < text.length ? '…' : ''}`;
}

function findHighlights(text: string, words: readonly string[]) {
  const simple = simplifyAligned(text);
  const found: { start: number; end: number }[] = [];
  for (const word of words) {
    for (let at = findWord(text, simple, word); at >= 0; at = findWord(text, simple, word, at + 1)) {
      found.push({ start: at, end: at + word.length });
    }
  }
  const merged: typeof found = [];
  for (const range of found.sort((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (last && range.start <= last.end) last.end = Math.max(last.end, range.end);
    else merged.push(range);
  }
  return merged;
}

/** The part of `text` around the query's words, and where they are in it. */
export function buildSnippet(
  text: string,
  words: readonly string[],
): Pick<SearchHit, 'snippet' | 'highlights'> {
  const snippet = cutExcerpt(text, words).replace(/\s{2,}|[\t\r\n]/g, ' ');
  return { snippet, highlights: findHighlights(snippet, words) };
}
