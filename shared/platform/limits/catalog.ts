import { KIB } from './units.ts';

export const catalogLimits = {
  /** The values of one entity's `spec` that are kept apart for their size, such as an API definition. */
  largeValueBytes: 1_000_000,
  /** A value in `spec` above this is served with the single entity only, not in lists. */
  inlineValueBytes: 4 * KIB,
  /** What one source says about an entity, without its large values. */
  entityBytes: 200 * KIB,
  stars: 500,
  recentlyViewed: 20,
  graphNodes: 300,
};
