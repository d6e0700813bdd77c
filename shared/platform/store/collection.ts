import type { StoreScalar } from './driver.ts';

/** A query that the code may make. Firestore's index files are generated from these. */
export interface QueryShape<Field extends string = string> {
  /** Equality filters that every use gives. */
  equal?: readonly Field[];
  /** Equality filters of which a use may give any. */
  optional?: readonly Field[];
  orderBy?: Field;
  descending?: boolean;
}

export interface Collection<T, Field extends string = string, Query extends string = string> {
  name: string;
  /** Shared by all tenants. Only for what must be found before the tenant is known. */
  global?: boolean;
  /** The values that queries may use. An undefined one is left out, which hides the document from a sort by it. */
  fields?(document: T): Record<Field, StoreScalar | undefined>;
  queries?: Record<Query, QueryShape<NoInfer<Field>>>;
  /** Epoch milliseconds. An expired document reads as absent, and is deleted in time. */
  expiresAt?(document: T): number | undefined;
}

const declared = new Map<string, Collection<unknown>>();

/**
 * Declares a collection of JSON documents.
 *
 *     const runs = defineCollection<Run>()({
 *       name: 'runs',
 *       fields: (run) => ({ status: run.status, created_at: run.created_at }),
 *       queries: { recent: { optional: ['status'], orderBy: 'created_at', descending: true } },
 *     });
 */
export const defineCollection =
  <T>() =>
  <Field extends string, Query extends string>(collection: Collection<T, Field, Query>) => {
    if (!/^[a-z][a-z0-9_]*$/.test(collection.name))
      throw new Error(`Bad collection name: ${collection.name}`);
    if (declared.has(collection.name)) throw new Error(`Collection ${collection.name} is declared twice`);
    declared.set(collection.name, collection);
    return collection;
  };

/** The collections of every module loaded so far. */
export const listDeclaredCollections = (): Collection<unknown>[] => [...declared.values()];
