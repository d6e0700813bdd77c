// Every function has every feature.ts, and would so ship every lazy part, though it never loads most of them.

import { readFile } from 'node:fs/promises';
import { build, type BuildOptions, type Plugin } from 'esbuild';

const PART = /(\w+): \(\) => import\('[^']+'\)/g;
const REQUEST = /\bloadParts\([^"\n]+"(\w+)"\)/g;

const keepParts = (isKept: (part: string) => boolean): Plugin => ({
  name: 'prune-features',
  setup(bundler) {
    bundler.onLoad({ filter: /[\\/]shared[\\/][\w-]+[\\/]feature\.ts$/ }, async ({ path }) => ({
      loader: 'ts',
      contents: (await readFile(path, 'utf8')).replace(PART, (whole, part: string) =>
        isKept(part) ? whole : `${part}: () => Promise.reject(new Error('This function lacks ${part}'))`,
      ),
    }));
  },
});

/** A plugin that leaves out the parts that no code in the bundle asks for. A part may ask for others in turn. */
export async function pruneFeatures(options: BuildOptions, kept = new Set<string>()): Promise<Plugin> {
  const plugin = keepParts((part) => kept.has(part));
  const { outputFiles } = await build({ ...options, packages: 'external', plugins: [plugin], write: false });
  const code = outputFiles.map(({ text }) => text).join('\n');
  if (code.includes('loadAllParts(')) return keepParts(() => true);
  const wanted = new Set([...code.matchAll(REQUEST)].flatMap(([, part]) => part ?? []));
  return wanted.size === kept.size ? plugin : pruneFeatures(options, wanted);
}
