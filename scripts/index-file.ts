import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { buildIndexFile, type IndexFile } from '../shared/platform/google/indexes.ts';
import { PACKAGE_ROOT } from '../shared/platform/local/package-root.ts';
import { listDeclaredCollections } from '../shared/platform/store/collection.ts';
import { getServerOptions } from './esbuild-options.ts';

export const INDEX_FILE = join(PACKAGE_ROOT, 'firestore.indexes.json');

/** Every source file that a function may load, those that it imports lazily included. */
async function listSourceFiles(): Promise<string[]> {
  const { metafile } = await build({
    ...getServerOptions('unused'),
    entryPoints: ['functions/workers.ts', 'functions/cloud-entry.ts'],
    packages: 'external',
    metafile: true,
    write: false,
  });
  return Object.keys(metafile.inputs).filter((file) => file.endsWith('.ts'));
}

/** What firestore.indexes.json must hold for the collections that the code declares. */
export async function listNeededIndexes(): Promise<IndexFile> {
  for (const file of await listSourceFiles()) await import(pathToFileURL(join(PACKAGE_ROOT, file)).href);
  return buildIndexFile(listDeclaredCollections());
}
