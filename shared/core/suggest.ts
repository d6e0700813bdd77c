import { distance } from 'fastest-levenshtein';

/** The candidate that `word` is most likely a typo of, if any is near enough. */
export function findClosestWord(word: string, candidates: readonly string[]): string | undefined {
  if (word.length > 100) return undefined;
  let best: string | undefined;
  let bestDistance = Math.max(2, Math.floor(word.length / 4)) + 1;
  for (const candidate of candidates) {
    const edits = distance(word.toLowerCase(), candidate.toLowerCase());
    if (edits < bestDistance && edits < word.length) [best, bestDistance] = [candidate, edits];
  }
  return best;
}

/** A suffix for an error message: ` (did you mean "x"?)`, or nothing. */
export function formatSuggestion(word: string, candidates: readonly string[]): string {
  const match = findClosestWord(word, candidates);
  return match ? ` (did you mean "${match}"?)` : '';
}
