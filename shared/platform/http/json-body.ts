import { KIB, MIB } from '../limits/units.ts';

/** Cloud Run refuses an answer over 32 MiB unless it is chunked. A character takes at most three bytes. */
const WHOLE_TEXT_LENGTH = 4 * MIB;
const CHUNK_BYTES = 256 * KIB;
const ITEMS_AT_ONCE = 200;

/** A long list is written as it is read, so that its text is never in memory at once. */
function* formatList(items: readonly unknown[]): Generator<string> {
  for (let at = 0; at < items.length; at += ITEMS_AT_ONCE)
    yield (at === 0 ? '[' : ',') + JSON.stringify(items.slice(at, at + ITEMS_AT_ONCE)).slice(1, -1);
  yield ']';
}

function* toChunks(texts: Iterable<string>): Generator<Uint8Array> {
  for (const text of texts) {
    const bytes = Buffer.from(text);
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
  }
}

function toStream(texts: Iterable<string>): ReadableStream<Uint8Array> {
  const chunks = toChunks(texts);
  return new ReadableStream({
    pull(controller) {
      const next = chunks.next();
      if (next.done) controller.close();
      else controller.enqueue(next.value);
    },
  });
}

/** `value` as JSON. A large one is a stream, which is sent in chunks and without a length. */
export function toJsonBody(value: unknown): string | ReadableStream<Uint8Array> {
  if (Array.isArray(value) && value.length > ITEMS_AT_ONCE) return toStream(formatList(value));
  const text = JSON.stringify(value);
  return text.length > WHOLE_TEXT_LENGTH ? toStream([text]) : text;
}
