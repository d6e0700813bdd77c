// A bundler can break an `import()` that works from the source, and nothing shows until that line runs.

import { readdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { vi } from 'vitest';
import { scratchDir } from '../../support/basics.ts';

/** esbuild puts this comment before the code of each source file. */
const SOURCE_FILE = /^\/\/ (\S+\.(?:[cm]?[jt]s|json))$/m;
const LAZY_IMPORT = /\bimport\("([^"]+)"\)/g;

function* findLazyImports(folder: string) {
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  for (const file of files.filter((name) => name.endsWith('.js')).map((name) => join(folder, name))) {
    const [, ...parts] = readFileSync(file, 'utf8').split(SOURCE_FILE);
    for (let at = 0; at < parts.length; at += 2) {
      if (parts[at].includes('node_modules/')) continue;
      for (const [, specifier] of parts[at + 1].matchAll(LAZY_IMPORT)) {
        // The same line of source is in several bundles, each with its own name for the chunk.
        const target = specifier.replace(/^\.[./]*(?:chunks\/)?(.+)-\w{8}\.js$/, '$1');
        yield { name: `${parts[at]} imports ${target}`, record: `${pathToFileURL(file)} ${specifier}` };
      }
    }
  }
}

/** Records the imports of every Node process that is started from now on. */
export function recordImports() {
  const log = join(scratchDir(), 'imports');
  writeFileSync(log, '');
  vi.stubEnv('IMPORTS_LOG', log);
  vi.stubEnv('NODE_OPTIONS', `--import=${new URL('record-imports.js', import.meta.url)}`);

  /** Sorts our own lazy imports in the bundles of `folders` by whether any of those processes made them. */
  return function sortLazyImports(...folders: string[]) {
    const records = new Set(readFileSync(log, 'utf8').split('\n'));
    const all = folders.flatMap((folder) => [...findLazyImports(realpathSync(folder))]);
    const made = new Set(all.filter(({ record }) => records.has(record)).map(({ name }) => name));
    return {
      made: [...made],
      missed: [...new Set(all.map(({ name }) => name))].filter((name) => !made.has(name)),
    };
  };
}
