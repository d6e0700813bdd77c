import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { sha256 } from '../digest.ts';
import { tooLarge } from '../errors.ts';
import { KIB, MIB } from '../limits/units.ts';
import type { Collection } from './collection.ts';
import type { StoredRecord, StoreScalar } from './driver.ts';

// Firestore's limits, less room for the document's name and field names.
const DOCUMENT_BYTES = MIB - 4 * KIB;
const ID_BYTES = 1500;
const INDEXED_VALUE_BYTES = 1500;

const COMPRESS_ABOVE = 64 * KIB;
const RESERVED_FIELDS = new Set(['body', 'expires_at']);

/** Any string as a distinct, valid Firestore id: no slash, no `..`, no `__x__`, not too long. */
export function encodeId(id: string): string {
  const escaped = id.replace(/[%/\p{Cc}\p{Cs}]|^[._]/gu, (char) => `%${char.charCodeAt(0).toString(16)};`);
  if (escaped === '') return '%empty';
  return Buffer.byteLength(escaped) > ID_BYTES ? `%sha256;${sha256(escaped)}` : escaped;
}

/** Firestore compares only the start of a long value, so a long one is stored and sought as a digest. */
export function toIndexedValue(field: string, value: unknown): StoreScalar {
  if (typeof value === 'string') {
    return Buffer.byteLength(value) > INDEXED_VALUE_BYTES ? `${value.slice(0, 256)}#${sha256(value)}` : value;
  }
  if (value === null || typeof value === 'boolean' || Number.isFinite(value)) return value as StoreScalar;
  throw new Error(`The indexed field ${field} must be a string, number, boolean or null`);
}

export function countRecordBytes({ id, fields, body }: StoredRecord): number {
  return Buffer.byteLength(id) + Buffer.byteLength(JSON.stringify(fields)) + Buffer.byteLength(body);
}

export function encodeRecord<T>(collection: Collection<T>, id: string, document: T): StoredRecord {
  const fields: Record<string, StoreScalar> = {};
  for (const [field, value] of Object.entries(collection.fields?.(document) ?? {})) {
    if (RESERVED_FIELDS.has(field) || !/^[a-z][a-z0-9_]*$/.test(field)) {
      throw new Error(`${collection.name} cannot index a field named ${field}`);
    }
    if (value !== undefined) fields[field] = toIndexedValue(field, value);
  }
  const json = JSON.stringify(document);
  const body = json.length > COMPRESS_ABOVE ? deflateRawSync(json, { level: 3 }) : json;
  const record = { id: encodeId(id), fields, body, expiresAt: collection.expiresAt?.(document) };
  if (countRecordBytes(record) > DOCUMENT_BYTES) {
    throw tooLarge(`This is too large to store: a document in ${collection.name} holds at most 1 MiB`);
  }
  return record;
}

export const decodeBody = <T>({ body }: StoredRecord): T =>
  JSON.parse(typeof body === 'string' ? body : inflateRawSync(body).toString()) as T;
