import { batches } from '../core/batches.ts';
import { redactSecrets } from '../formats/secrets.ts';
import type { Context } from '../platform/context.ts';
import { MIB } from '../platform/limits/units.ts';
import { collectionOf } from '../platform/store/collection.ts';
import { placeId } from './problems.ts';

/** Any text of this size fits in a document. A larger file is shown by its link only. */
const KEPT_BYTES = 1_000_000;

const sourceFiles = collectionOf<{ content: string }>()({ name: 'source_files' });

export interface SourceFile {
  path: string;
  /** Null forgets the file. */
  content: string | null;
}

/** Keeps the text of a scope's manifests as their authors wrote it, for the entity's Definition tab. */
export async function saveSourceFiles(
  ctx: Context,
  scope: string,
  files: readonly SourceFile[],
): Promise<void> {
  const sizeOf = ({ content }: SourceFile) => Buffer.byteLength(content ?? '');
  for (const batch of batches(files, { count: 200, bytes: 3 * MIB, sizeOf })) {
    await ctx.store.transaction((tx) => {
      for (const file of batch) {
        const id = placeId({ scope, path: file.path });
        if (file.content === null || sizeOf(file) > KEPT_BYTES) tx.delete(sourceFiles, id);
        else tx.put(sourceFiles, id, { content: redactSecrets(file.content) });
      }
    });
  }
}

export async function readSourceFile(ctx: Context, scope: string, path: string): Promise<string | undefined> {
  return (await ctx.store.get(sourceFiles, placeId({ scope, path })))?.content;
}
