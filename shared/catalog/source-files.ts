import { toBatches } from '../core/batches.ts';
import { redactSecrets } from '../formats/secrets.ts';
import type { Context } from '../platform/context.ts';
import { MIB } from '../platform/limits/units.ts';
import { defineCollection } from '../platform/store/collection.ts';
import { toPlaceId } from './problems.ts';

/** Any text of this size fits in a document. A larger file is shown by its link only. */
const KEPT_BYTES = 1_000_000;

const sourceFiles = defineCollection<{ content: string }>()({ name: 'source_files' });

export interface SourceFileChange {
  path: string;
  /** Null deletes the stored copy. */
  content: string | null;
}

/** Keeps the text of a scope's manifests as their authors wrote it, for the entity's Definition tab. */
export async function applySourceFileChanges(
  ctx: Context,
  scope: string,
  files: readonly SourceFileChange[],
): Promise<void> {
  const kept: { id: string; content: string }[] = [];
  const gone: string[] = [];
  for (const { path, content } of files) {
    const id = toPlaceId({ scope, path });
    if (content === null || Buffer.byteLength(content) > KEPT_BYTES) gone.push(id);
    else kept.push({ id, content });
  }
  await ctx.store.deleteMany(sourceFiles, gone);
  for (const batch of toBatches(kept, {
    count: 200,
    bytes: 3 * MIB,
    getSize: ({ content }) => Buffer.byteLength(content),
  })) {
    await ctx.store.transaction((tx) => {
      for (const { id, content } of batch) tx.put(sourceFiles, id, { content: redactSecrets(content) });
    });
  }
}

export async function readSourceFile(ctx: Context, scope: string, path: string): Promise<string | undefined> {
  return (await ctx.store.get(sourceFiles, toPlaceId({ scope, path })))?.content;
}
