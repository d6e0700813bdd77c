import type { Collection, QueryShape } from '../store/collection.ts';
import { BODY_FIELD, EXPIRY_FIELD } from './firestore-layout.ts';

interface IndexField {
  fieldPath: string;
  order: 'ASCENDING' | 'DESCENDING';
}

/** The format of firestore.indexes.json. */
export interface IndexFile {
  indexes: { collectionGroup: string; queryScope: 'COLLECTION'; fields: IndexField[] }[];
  fieldOverrides: { collectionGroup: string; fieldPath: string; ttl?: true; indexes: [] }[];
}

/**
 * Filters alone, or an order alone, use the indexes that every field has. Together they need a composite one,
 * and for several optional filters Firestore merges those that end in the same order.
 */
function listIndexes(query: string, shape: QueryShape): IndexField[][] {
  const { equal = [], optional = [], orderBy, descending } = shape;
  if (!orderBy) {
    if (descending) throw new Error(`${query} is descending, so it needs an orderBy`);
    return [];
  }
  if ([...equal, ...optional].includes(orderBy))
    throw new Error(`${query} cannot both filter and order by ${orderBy}`);
  const order: IndexField = { fieldPath: orderBy, order: descending ? 'DESCENDING' : 'ASCENDING' };
  return [equal.toSorted(), ...optional.map((field) => [field])]
    .filter((filters) => filters.length > 0)
    .map((filters) => [
      ...filters.map((fieldPath): IndexField => ({ fieldPath, order: 'ASCENDING' })),
      order,
    ]);
}

export function buildIndexFile(collections: readonly Collection<unknown>[]): IndexFile {
  const file: IndexFile = { indexes: [], fieldOverrides: [] };
  for (const collection of collections.toSorted((a, b) => (a.name < b.name ? -1 : 1))) {
    const { name: collectionGroup, queries = {} } = collection;
    const needed = Object.entries(queries).flatMap(([name, shape]) =>
      listIndexes(`${collectionGroup}.${name}`, shape),
    );
    for (const fields of new Map(needed.map((each) => [JSON.stringify(each), each])).values()) {
      file.indexes.push({ collectionGroup, queryScope: 'COLLECTION', fields });
    }
    file.fieldOverrides.push({ collectionGroup, fieldPath: BODY_FIELD, indexes: [] });
    // An index on a rising time would cap the collection's writes, and no query uses it.
    if (collection.expiresAt) {
      file.fieldOverrides.push({ collectionGroup, fieldPath: EXPIRY_FIELD, ttl: true, indexes: [] });
    }
  }
  return file;
}
