import type { Context } from '../platform/context.ts';
import { notFound } from '../platform/errors.ts';
import { defineCollection } from '../platform/store/collection.ts';
import type { Transaction } from '../platform/store/transaction.ts';

/** Base64 of this much fits in one document. */
export const PART_BYTES = 720_000;

interface ImagePart {
  sha: string;
  type: string;
  parts: number;
  base64: string;
}

export interface DocImage {
  sha: string;
  type: string;
  bytes: Buffer;
}

const imageParts = defineCollection<ImagePart>()({ name: 'doc_images' });

const listPartIds = (id: string, parts: number) =>
  Array.from({ length: parts }, (_, part) => `${id}:${part}`);

const SIGNATURES: [type: string, matches: (start: string) => boolean][] = [
  ['image/png', (start) => start.startsWith('\x89PNG\r\n\x1a\n')],
  ['image/jpeg', (start) => start.startsWith('\xff\xd8\xff')],
  ['image/gif', (start) => /^GIF8[79]a/.test(start)],
  ['image/webp', (start) => /^RIFF.{4}WEBP/s.test(start)],
  ['image/avif', (start) => /^.{4}ftypavi[fs]/s.test(start)],
  [
    'image/svg+xml',
    (start) =>
      /^(\xef\xbb\xbf)?\s*<svg[\s>]/.test(
        start.replace(/<!--[^]*?-->|<[?!][^<>]*>|<!DOCTYPE[^<>]*\[|\]>/g, ''),
      ),
  ],
];

/** By its bytes, whatever its name says. */
function detectImageType(bytes: Buffer): string | undefined {
  const start = bytes.toString('latin1', 0, 8192);
  return SIGNATURES.find(([, matches]) => matches(start))?.[0];
}

export function deleteImage(tx: Transaction, id: string, parts: number): void {
  for (const partId of listPartIds(id, parts)) tx.delete(imageParts, partId);
}

/** Returns the number of parts written: none for a file that is not an image. */
export function saveImage(tx: Transaction, id: string, sha: string, bytes: Buffer): number {
  const type = detectImageType(bytes);
  if (!type) return 0;
  const parts = Math.ceil(bytes.length / PART_BYTES);
  for (const [at, partId] of listPartIds(id, parts).entries()) {
    const base64 = bytes.toString('base64', at * PART_BYTES, (at + 1) * PART_BYTES);
    tx.put(imageParts, partId, { sha, type, parts, base64 });
  }
  return parts;
}

export async function readImage({ store }: Context, id: string): Promise<DocImage> {
  const first = await store.get(imageParts, `${id}:0`);
  if (!first) throw notFound('The image');
  const parts = [first, ...(await store.getMany(imageParts, listPartIds(id, first.parts).slice(1)))];
  const { sha, type } = first;
  const pieces = parts.map((part) => {
    // A crawl replaced it between the two reads.
    if (part?.sha !== sha) throw notFound('This version of the image');
    return Buffer.from(part.base64, 'base64');
  });
  return { sha, type, bytes: Buffer.concat(pieces) };
}
