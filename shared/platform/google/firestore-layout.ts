// How records are laid out in Firestore. Changing any of this breaks stored data.

import type { DocumentData, DocumentSnapshot, Timestamp } from '@google-cloud/firestore';
import type { StoredRecord, StoreLocation, StoreScalar } from '../store/driver.ts';
import { encodeId } from '../store/record.ts';

export const BODY_FIELD = 'body';
export const EXPIRY_FIELD = 'expires_at';

/** Indexes go by a collection's own name, so one index serves every tenant. */
export const toCollectionPath = ({ tenant, collection }: StoreLocation): string =>
  tenant === null ? collection : `tenants/${encodeId(tenant)}/${collection}`;

/** Firestore refuses text with half a surrogate pair, as cutting a string can leave. */
export const toValue = (value: StoreScalar): StoreScalar =>
  typeof value === 'string' ? Buffer.from(value).toString() : value;

export const toDocument = ({ fields, body, expiresAt }: StoredRecord): DocumentData => ({
  ...Object.fromEntries(Object.entries(fields).map(([field, value]) => [field, toValue(value)])),
  [BODY_FIELD]: body,
  // A TTL policy acts on timestamps only.
  ...(expiresAt === undefined ? {} : { [EXPIRY_FIELD]: new Date(expiresAt) }),
});

export function toRecord(snapshot: DocumentSnapshot): StoredRecord {
  const {
    [BODY_FIELD]: body,
    [EXPIRY_FIELD]: expiry,
    ...fields
  } = snapshot.data() as Record<string, unknown>;
  return {
    id: snapshot.id,
    fields: fields as StoredRecord['fields'],
    body: body as StoredRecord['body'],
    expiresAt: (expiry as Timestamp | undefined)?.toMillis(),
  };
}
