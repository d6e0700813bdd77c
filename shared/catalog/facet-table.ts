import type { Facet } from '../../schemas/catalog-api.ts';
import type { EntityRow } from './rows.ts';
import type { Term } from './terms.ts';

/** A row with what filtering and sorting need, worked out once. */
export interface Indexed extends Record<Exclude<Facet, 'tags'>, Term | undefined> {
  row: EntityRow;
  sortKey: string;
  tags: Term[];
  /** The namespace and name that each of its relations refers to. */
  targets: string[];
  removed: boolean;
  /** In the latest `FacetTable`. */
  position: number;
}

/** The terms of the entity at position `p` have the numbers from `values[starts[p]]` to before `values[starts[p + 1]]`. */
interface Column {
  numbers: Map<Term, number>;
  starts: Int32Array;
  values: Int32Array;
}

function columnOf(items: readonly Indexed[], facet: Facet): Column {
  const numbers = new Map<Term, number>();
  const starts = new Int32Array(items.length + 1);
  const values: number[] = [];
  const add = (term: Term | undefined) => {
    if (!term) return;
    if (!numbers.has(term)) numbers.set(term, numbers.size);
    values.push(numbers.get(term) ?? 0);
  };
  items.forEach((item, position) => {
    if (facet === 'tags') item.tags.forEach(add);
    else add(item[facet]);
    starts[position + 1] = values.length;
  });
  return { numbers, starts, values: Int32Array.from(values) };
}

/**
 * The catalog at one moment, in order of name. Facets are numbers side by side, because visiting the entities
 * themselves, scattered as they are in memory, is most of what a filter would cost.
 */
export class FacetTable {
  readonly positions: Int32Array;
  private readonly columns: Partial<Record<Facet, Column>> = {};

  constructor(readonly items: readonly Indexed[]) {
    this.positions = Int32Array.from(items, (item, position) => (item.position = position));
  }

  at(positions: ArrayLike<number>): Indexed[] {
    return Array.from(positions, (position) => this.items[position] as Indexed);
  }

  /** Those of `positions` that have any of the terms. */
  having(positions: Int32Array, facet: Facet, terms: readonly (Term | undefined)[]): Int32Array {
    const { numbers, starts, values } = this.column(facet);
    const wanted = new Uint8Array(numbers.size);
    for (const term of terms) {
      const number = term && numbers.get(term);
      if (number !== undefined) wanted[number] = 1;
    }
    const kept = new Int32Array(positions.length);
    let count = 0;
    for (let index = 0; index < positions.length; index++) {
      const position = positions[index] ?? 0;
      let isWanted = 0;
      for (let at = starts[position] ?? 0, end = starts[position + 1] ?? 0; at < end; at++)
        isWanted |= wanted[values[at] ?? 0] ?? 0;
      kept[count] = position;
      count += isWanted;
    }
    return kept.subarray(0, count);
  }

  /** The terms that any of `positions` has, and how many have each. */
  count(positions: Int32Array, facet: Facet): { term: Term; count: number }[] {
    const { numbers, starts, values } = this.column(facet);
    const counts = new Int32Array(numbers.size);
    for (let index = 0; index < positions.length; index++) {
      const position = positions[index] ?? 0;
      for (let at = starts[position] ?? 0, end = starts[position + 1] ?? 0; at < end; at++) {
        const number = values[at] ?? 0;
        counts[number] = (counts[number] ?? 0) + 1;
      }
    }
    return [...numbers.keys()]
      .map((term, number) => ({ term, count: counts[number] ?? 0 }))
      .filter(({ count }) => count > 0);
  }

  private column(facet: Facet): Column {
    return (this.columns[facet] ??= columnOf(this.items, facet));
  }
}
