import { createHash } from 'node:crypto';

export const sha256 = (data: string | Uint8Array): string => createHash('sha256').update(data).digest('hex');

function withSortedKeys(_key: string, value: unknown): unknown {
  if (value === null || typeof value !== 'object' || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** JSON that is the same for equal values, whatever the order of their keys. */
export const toCanonicalJson = (value: unknown): string => JSON.stringify(value ?? null, withSortedKeys);

export const isSameValue = (a: unknown, b: unknown): boolean =>
  a === b || toCanonicalJson(a) === toCanonicalJson(b);

/** A short fingerprint of a JSON value, for telling whether it changed. */
export const toDigest = (value: unknown): string =>
  createHash('sha256').update(toCanonicalJson(value)).digest('base64url').slice(0, 22);

/** A UUID that is always the same for the same parts. */
export function deriveUuid(...parts: string[]): string {
  const hex = sha256(parts.join('\0'));
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-5${hex.slice(13, 16)}-8${hex.slice(17, 20)}-${hex.slice(20, 32)}`;
}
