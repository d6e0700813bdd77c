import { existsSync } from 'node:fs';
import { lstat, open, readdir, realpath, stat } from 'node:fs/promises';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { buffer } from 'node:stream/consumers';
import type { ManifestReadOptions } from '../../shared/formats/includes.ts';
import { isManifestPath, mayBeManifestPath } from '../../shared/formats/paths.ts';
import { formatLimits } from '../../shared/platform/limits/formats.ts';
import { CommandError, EXIT } from '../failure.ts';

export interface InputFile {
  /** What to call it in a message. */
  file: string;
  bytes: Uint8Array;
  /** Its path in its checkout, and a function that reads the files beside it. */
  options: Pick<ManifestReadOptions, 'path' | 'readFile'>;
  /** It was found in a folder and not asked for by name, so it may be any sort of file. */
  found: boolean;
}

const UNSEARCHED_FOLDERS = ['.git', 'node_modules'];

/** Reads one byte past the limit at most: enough for the file to be refused as too large. */
const readBounded = async (file: string) =>
  buffer((await open(file)).createReadStream({ end: formatLimits.fileBytes }));

const toRelativePath = (root: string, file: string) => relative(root, file).split(sep).join('/');

/** The Git checkout that holds `folder`; without one, `fallback` or else the folder itself. */
function findRoot(folder: string, fallback: string): string {
  for (let above = folder; above !== dirname(above); above = dirname(above)) {
    if (existsSync(join(above, '.git'))) return above;
  }
  return (folder + sep).startsWith(fallback + sep)
    ? fallback
    : folder.replace(/[/\\]\.(shoehorn|backstage|portico)([/\\].*)?$/, '');
}

/** As in a crawl, a symbolic link is not followed. */
const createReader = (root: string) => async (path: string) => {
  const file = join(root, path);
  const isPlainFile = (await lstat(file).catch(() => undefined))?.isFile() && (await realpath(file)) === file;
  return isPlainFile ? readBounded(file) : undefined;
};

async function* walkFiles(folder: string): AsyncGenerator<string> {
  const entries = await readdir(folder, { withFileTypes: true });
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    if (entry.isFile()) yield join(folder, entry.name);
    else if (entry.isDirectory() && !UNSEARCHED_FOLDERS.includes(entry.name))
      yield* walkFiles(join(folder, entry.name));
  }
}

async function readInput(file: string, searched?: string): Promise<InputFile> {
  const real = join(await realpath(dirname(file)), relative(dirname(file), file));
  const root = findRoot(dirname(real), await realpath(searched ?? '.'));
  const options = { path: toRelativePath(root, real), readFile: createReader(root) };
  return { file, bytes: await readBounded(file), options, found: searched !== undefined };
}

/** The files that command-line arguments stand for: a file, the candidates in a folder, or `-` for standard input. */
export async function* readInputs(names: string[]): AsyncGenerator<InputFile> {
  for (const name of names) {
    if (name === '-') {
      const options = { readFile: createReader(await realpath('.')) };
      yield { file: 'stdin', bytes: await buffer(process.stdin), options, found: false };
    } else if (!existsSync(name)) throw new CommandError(`${name} does not exist`, EXIT.notFound);
    else if (!(await stat(name)).isDirectory()) yield await readInput(name);
    else {
      for await (const file of walkFiles(name)) {
        const path = toRelativePath(dirname(resolve(name)), resolve(file));
        const isMoldCandidate = /(^|\/)\.shoehorn\/.*\.json$/.test(path);
        if (isManifestPath(path) || mayBeManifestPath(path) || isMoldCandidate)
          yield await readInput(file, name);
      }
    }
  }
}
