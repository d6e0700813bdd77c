import type { EntityFacet } from '../../../schemas/catalog-api.ts';
import type { EntityRow } from '../rows.ts';
import type { FacetTerm } from './terms.ts';

/** A row with what filtering and sorting need, worked out once. */
export interface IndexedEntity extends Record<Exclude<EntityFacet, 'tags'>, FacetTerm | undefined> {
  row: EntityRow;
  sortKey: string;
  tags: FacetTerm[];
  /** The namespace and name that each of its relations refers to. */
  targets: string[];
  removed: boolean;
  /** In the latest `FacetTable`. */
  position: number;
}

/** The terms of the entity at position `p` have the numbers from `values[starts[p]]` to before `values[starts[p + 1]]`. */
interface FacetColumn {
  numbers: Map<FacetTerm, number>;
  starts: Int32Array;
  values: Int32Array;
}

function buildColumn(items: readonly IndexedEntity[], facet: EntityFacet): FacetColumn {
  const numbers = new Map<FacetTerm, number>();
  const starts = new Int32Array(items.length + 1);
  const values: number[] = [];
  const add = (term: FacetTerm | undefined) => {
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
 * A snapshot of the catalog, in order of name. Facets are kept in typed arrays, because scanning those is much faster
 * than reading entity objects that are scattered in memory.
 */
export class FacetTable {
  readonly positions: Int32Array;
  private readonly columns: Partial<Record<EntityFacet, FacetColumn>> = {};

  constructor(readonly items: readonly IndexedEntity[]) {
    this.positions = Int32Array.from(items, (item, position) => (item.position = position));
  }

  at(positions: ArrayLike<number>): IndexedEntity[] {
    return Array.from(positions, (position) => this.items[position] as IndexedEntity);
  }

  /** Those of `positions` that have any of the terms. */
  filterByTerms(
    positions: Int32Array,
    facet: EntityFacet,
    terms: readonly (FacetTerm | undefined)[],
  ): Int32Array {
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
  count(positions: Int32Array, facet: EntityFacet): { term: FacetTerm; count: number }[] {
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

  private column(facet: EntityFacet): FacetColumn {
    return (this.columns[facet] ??= buildColumn(this.items, facet));
  }
}
