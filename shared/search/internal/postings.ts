import { isOneTypoApart } from '../words.ts';

const WEIGHT_BITS = 5;
const MAX_WEIGHT = (1 << WEIGHT_BITS) - 1;

export const getSlot = (posting: number): number => posting >> WEIGHT_BITS;
export const getWeight = (posting: number): number => posting & MAX_WEIGHT;
const toPosting = (slot: number, weight: number) => (slot << WEIGHT_BITS) | weight;

export interface SearchTerm {
  text: string;
  /** Each is a record's slot and the term's weight in that record, packed into one small integer. */
  postings: number[];
}

/** For each term, the records that hold it. */
export class Postings {
  private readonly terms = new Map<string, SearchTerm>();
  private readonly byInitial = new Map<number, SearchTerm[]>();

  /** A record's terms must be added together, the heaviest first. A repeat adds weight, up to `ceiling`. */
  add(text: string, slot: number, weight: number, ceiling = weight): void {
    const term = this.terms.get(text);
    if (!term) {
      // A copy, because a piece cut from a long string keeps the whole string in memory.
      this.register({
        text: text.length > 12 ? structuredClone(text) : text,
        postings: [toPosting(slot, weight)],
      });
      return;
    }
    const { postings } = term;
    const last = postings[postings.length - 1] ?? -1;
    if (getSlot(last) !== slot) postings.push(toPosting(slot, weight));
    else if (getWeight(last) < ceiling) postings[postings.length - 1] = last + 1;
  }

  findExact(word: string): SearchTerm[] {
    const term = this.terms.get(word);
    return term ? [term] : [];
  }

  findByPrefix(word: string): SearchTerm[] {
    return (this.byInitial.get(word.charCodeAt(0)) ?? []).filter(({ text }) => text.startsWith(word));
  }

  findByTypo(word: string): SearchTerm[] {
    return [...this.byInitial.values()].flatMap((terms) =>
      terms.filter(({ text }) => isOneTypoApart(word, text)),
    );
  }

  /** Moves each record to its new slot, or drops it where that is negative. */
  renumber(slots: readonly number[]): void {
    const terms = [...this.terms.values()];
    this.terms.clear();
    this.byInitial.clear();
    for (const { text, postings } of terms) {
      const kept = postings
        .map((posting) => toPosting(slots[getSlot(posting)] ?? -1, getWeight(posting)))
        .filter((posting) => posting >= 0);
      if (kept.length > 0) this.register({ text, postings: kept });
    }
  }

  private register(term: SearchTerm): void {
    this.terms.set(term.text, term);
    const initial = term.text.charCodeAt(0);
    const neighbours = this.byInitial.get(initial);
    if (neighbours) neighbours.push(term);
    else this.byInitial.set(initial, [term]);
  }
}
