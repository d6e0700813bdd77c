// Our own index, because MiniSearch builds and sorts a rich result for every match: about 0.6 ms for
// each thousand, where a whole page of results should cost less than that.

import { searchLimits } from '../platform/limits/search.ts';
import type { MirrorView } from '../platform/replica/mirror.ts';
import { getSlot, getWeight, Postings, type SearchTerm } from './internal/postings.ts';
import type { SearchMatch, SearchMatches } from './matches.ts';
import {
  extractTerms,
  isOneTypoApart,
  mayBeMisspelt,
  parseQueryWords,
  simplifyText,
  toJoinedTerm,
} from './words.ts';

/** What a record is found by, most telling first. */
export interface SearchText {
  name?: string | null;
  title?: string | null;
  keywords?: readonly (string | null | undefined)[];
  text?: string | null;
}

const WEIGHTS = { name: 24, title: 18, keyword: 10, text: 4, repeatedText: 9 };
/** How much of its weight a term gives when the query has only its beginning. */
const PREFIX_SHARE = 0.6;
/** The gaps are wider than any sum of weights, so a better rank always wins. */
const RANKS = { nameAsTyped: 600, name: 500, title: 400, prefix: 300, words: 200, typo: 100 };
const IDLE_SLOTS = 1000;

interface IndexedRecord<T> {
  id: string;
  value: T;
  slot: number;
  name: string;
  title: string;
  /** Among equal matches, the shortest name is the likeliest to be meant. Below 1. */
  brevity: number;
  // Scratch fields for the running search, so that it needs no map of its own.
  step: number;
  wordWeight: number;
  earlierWeight: number;
}

const isSameText = (a: SearchText, b: SearchText) =>
  a.name === b.name && a.title === b.title && a.text === b.text && a.keywords?.join() === b.keywords?.join();

/** A text index that follows a replica. Every word of a query must match, as a word or as the beginning of one. */
export class TextIndex<T> implements MirrorView<T> {
  private readonly postings = new Postings();
  private readonly byId = new Map<string, IndexedRecord<T>>();
  /** A removed record leaves a gap, and its postings stay until there are enough gaps to be worth closing. */
  private slots: (IndexedRecord<T> | undefined)[] = [];
  private step = 0;

  /** `getText` gives undefined for a record that search should leave out. */
  constructor(private readonly getText: (value: T) => SearchText | undefined) {}

  apply(id: string, value: T | undefined): void {
    const text = value === undefined ? undefined : this.getText(value);
    const previous = this.byId.get(id);
    if (previous && value !== undefined && text && isSameText(text, this.getText(previous.value) ?? {})) {
      previous.value = value;
      return;
    }
    if (previous) this.remove(previous);
    if (value !== undefined && text) this.add(id, value, text);
  }

  /** Typos are a last resort. With `nearNames`, a short result also gets the names one typo from the whole query. */
  search(query: string, { nearNames = false } = {}): SearchMatches<T> {
    const readings = parseQueryWords(query);
    const key = toJoinedTerm(query);
    const typed = simplifyText(query.trim());
    const words = new Set(readings.flat());
    const all: SearchMatch<T>[] = [];
    const include = (
      records: IndexedRecord<T>[],
      getRank: (record: IndexedRecord<T>) => number,
      wordCount: number,
    ) => {
      if (records.length === 0) return;
      const known = new Set(all.map(({ id }) => id));
      for (const record of records) {
        if (known.size > 0 && known.has(record.id)) continue;
        const score =
          getRank(record) + (record.earlierWeight + record.wordWeight) / wordCount + record.brevity;
        all.push({ id: record.id, value: record.value, score });
      }
    };
    const rank = (record: IndexedRecord<T>) => this.rank(record, key, typed);

    for (const reading of readings) {
      const found = this.matchAll(reading, (word) => this.postings.findByPrefix(word));
      include(found, rank, reading.length);
    }
    if (key && !words.has(key)) {
      const found = this.matchAll([key], (word) => this.postings.findExact(word));
      include(found, rank, 1);
    }
    for (const reading of readings) {
      if (all.length > 0) break;
      const found = this.matchAll(reading, (word) => this.findLeniently(word, words));
      include(found, () => RANKS.typo, reading.length);
    }
    if (nearNames && all.length < searchLimits.fewHits && mayBeMisspelt(key)) {
      const found = this.slots.filter((record): record is IndexedRecord<T> =>
        isOneTypoApart(key, record?.name ?? ''),
      );
      for (const record of found)
        Object.assign(record, { earlierWeight: 0, wordWeight: WEIGHTS.name * PREFIX_SHARE });
      include(found, () => RANKS.typo, 1);
    }
    return { all, words: [...words] };
  }

  private rank(record: IndexedRecord<T>, key: string, typed: string): number {
    const { name, title } = record;
    if (name === key)
      return simplifyText(this.getText(record.value)?.name ?? '') === typed ? RANKS.nameAsTyped : RANKS.name;
    if (title === key) return RANKS.title;
    return name.startsWith(key) || title.startsWith(key) ? RANKS.prefix : RANKS.words;
  }

  /** The terms that begin with `word`, or failing that those one typo away, which are added to `meant`. */
  private findLeniently(word: string, meant: Set<string>): SearchTerm[] {
    const isHeld = ({ postings }: SearchTerm) => postings.some((posting) => this.slots[getSlot(posting)]);
    const terms = this.postings.findByPrefix(word);
    if (!mayBeMisspelt(word) || terms.some(isHeld)) return terms;
    const near = this.postings.findByTypo(word).filter(isHeld);
    for (const { text } of near) meant.add(text);
    return near;
  }

  /** The records that have a term for every word. A record advances one step with each word that it matches. */
  private matchAll(words: readonly string[], findTerms: (word: string) => SearchTerm[]): IndexedRecord<T>[] {
    let found: IndexedRecord<T>[] = [];
    for (const [at, word] of words.entries()) {
      const step = ++this.step;
      found = [];
      for (const { text, postings } of findTerms(word)) {
        const share = text === word ? 1 : PREFIX_SHARE;
        for (const posting of postings) {
          const record = this.slots[getSlot(posting)];
          if (!record) continue;
          const weight = getWeight(posting) * share;
          if (record.step === step) {
            record.wordWeight = Math.max(record.wordWeight, weight);
          } else if (at === 0 || record.step === step - 1) {
            record.earlierWeight = at === 0 ? 0 : record.earlierWeight + record.wordWeight;
            record.wordWeight = weight;
            record.step = step;
            found.push(record);
          }
        }
      }
      if (found.length === 0) break;
    }
    return found;
  }

  private add(id: string, value: T, { name, title, keywords = [], text }: SearchText): void {
    const slot = this.slots.length;
    const record: IndexedRecord<T> = {
      id,
      value,
      slot,
      name: toJoinedTerm(name ?? ''),
      title: toJoinedTerm(title ?? ''),
      brevity: 1 / (2 + (name ?? title ?? '').length),
      step: -1,
      wordWeight: 0,
      earlierWeight: 0,
    };
    this.slots.push(record);
    this.byId.set(id, record);
    const index = (words: string | null | undefined, weight: number, ceiling?: number) => {
      if (words) for (const term of extractTerms(words)) this.postings.add(term, slot, weight, ceiling);
    };
    index(name, WEIGHTS.name);
    if (record.name) this.postings.add(record.name, slot, WEIGHTS.name);
    index(title, WEIGHTS.title);
    for (const keyword of keywords) index(keyword, WEIGHTS.keyword);
    index(text, WEIGHTS.text, WEIGHTS.repeatedText);
  }

  private remove({ id, slot }: IndexedRecord<T>): void {
    this.byId.delete(id);
    this.slots[slot] = undefined;
    if (this.slots.length < 1.5 * this.byId.size + IDLE_SLOTS) return;
    const kept: IndexedRecord<T>[] = [];
    this.postings.renumber(this.slots.map((record) => (record ? (record.slot = kept.push(record) - 1) : -1)));
    this.slots = kept;
  }
}

/** A class to hand to `mirror.view`. Make it once, at the top of a module: a mirror keeps one view for each class. */
export const defineTextIndex = <T>(getText: (value: T) => SearchText | undefined): new () => TextIndex<T> =>
  class extends TextIndex<T> {
    constructor() {
      super(getText);
    }
  };
