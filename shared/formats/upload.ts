import type { Static, TObject } from '@sinclair/typebox';
import { parseJsonBody } from '../platform/http/body.ts';
import { requireValid } from '../platform/validation.ts';

type Upload<S extends TObject> = Omit<Static<S>, 'content'> & { content: string | Uint8Array };

const SNIFFED_BYTES = 65_536;
/** A manifest written as JSON has one of these keys. Inside a `content` string their quotes are escaped. */
const MANIFEST_KEY =
  /[{,]\s*"(apiVersion|kind|schemaVersion|service|services|manifest_version|metadata)"\s*:/;

/**
 * A request that carries a file: either JSON as in `schema`, whose `content` is the file, or the file itself.
 * They are told apart by what was sent, since clients label both in every way.
 */
export function readUpload<S extends TObject>(
  schema: S,
  bytes: Uint8Array,
  query: Partial<Static<S>>,
): Upload<S> {
  const head = new TextDecoder().decode(bytes.subarray(0, SNIFFED_BYTES));
  const isWrapped = bytes.length === 0 || (/^\s*\{\s*["}]/.test(head) && !MANIFEST_KEY.test(head));
  const body = isWrapped ? requireValid(schema, parseJsonBody(bytes), { subject: 'the body' }) : {};
  return { ...query, content: bytes, ...body };
}
