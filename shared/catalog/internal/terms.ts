/** One value of a facet, shared by every entity that has it, so that filters compare pointers and not text. */
export interface FacetTerm {
  key: string;
  /** How many entities spell it each way. */
  spellings: Map<string, number>;
  uses: number;
}

/** The commonest spelling. Ties go to the first in code order, so that every instance picks the same. */
export function getTermLabel({ spellings }: FacetTerm): string {
  let [label, most] = ['', 0];
  for (const [spelling, uses] of spellings) {
    if (uses > most || (uses === most && spelling < label)) [label, most] = [spelling, uses];
  }
  return label;
}

export class FacetTerms {
  private readonly byKey = new Map<string, FacetTerm>();

  /** Counts one more use of a term, or one fewer. */
  count(key: string, spelling: string, change: 1 | -1): FacetTerm {
    let term = this.byKey.get(key);
    if (!term) this.byKey.set(key, (term = { key, spellings: new Map(), uses: 0 }));
    const uses = (term.spellings.get(spelling) ?? 0) + change;
    if (uses > 0) term.spellings.set(spelling, uses);
    else term.spellings.delete(spelling);
    term.uses += change;
    if (term.uses === 0) this.byKey.delete(key);
    return term;
  }

  find(key: string): FacetTerm | undefined {
    return this.byKey.get(key);
  }

  all(): FacetTerm[] {
    return [...this.byKey.values()];
  }
}
