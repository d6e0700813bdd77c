import { basename, dirname } from 'node:path';
import type { BuildFailure, Plugin } from 'esbuild';
import { SDK_VERSION } from '../../../sdk/common.ts';
import { HOST_GLOBAL, HOST_MODULES } from '../../../sdk/host-modules.ts';
import { getErrorMessage } from '../errors.ts';

const SUPPLIED = new Map<string, string>([
  ...HOST_MODULES.map((name) => [name, `module.exports = globalThis.${HOST_GLOBAL}['${name}'];`] as const),
  ['portico/plugin', `export const SDK_VERSION = '${SDK_VERSION}';`],
]);

/** Hooks work only with the page's own React, so a plugin never brings one. */
const suppliedByPage: Plugin = {
  name: 'supplied-by-page',
  setup(build) {
    const namespace = 'page';
    build.onResolve({ filter: /^(react|portico)/ }, ({ path }) =>
      SUPPLIED.has(path) ? { path, namespace } : undefined,
    );
    build.onLoad({ filter: /./, namespace }, ({ path }) => ({ contents: SUPPLIED.get(path) }));
  },
};

/** esbuild's first complaint, on one line. */
export function describeBundleError(error: unknown): string {
  const [first] = (error as Partial<BuildFailure>).errors ?? [];
  if (!first) return getErrorMessage(error);
  return first.location ? `${first.location.file}:${first.location.line}: ${first.text}` : first.text;
}

/** A plugin's UI as one ES module, which exports `registerPlugin` and, if it has any, its `styles`. */
export async function bundleUi(entry: string): Promise<string> {
  const { build } = await import('esbuild');
  const { outputFiles } = await build({
    absWorkingDir: dirname(entry),
    stdin: {
      contents: `export { registerPlugin } from ${JSON.stringify(`./${basename(entry)}`)};`,
      resolveDir: dirname(entry),
      sourcefile: 'portico',
    },
    outfile: 'ui.js',
    write: false,
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    jsx: 'automatic',
    // The same bundle wherever the package is installed, whatever tsconfig.json lies above it.
    tsconfigRaw: {},
    loader: { '.svg': 'dataurl', '.png': 'dataurl' },
    plugins: [suppliedByPage],
    logLevel: 'silent',
  }).catch((error: unknown) => {
    throw new Error(`Its UI cannot be bundled: ${describeBundleError(error)}`, { cause: error });
  });
  const getOutput = (extension: string) =>
    outputFiles.find(({ path }) => path.endsWith(extension))?.text ?? '';
  return `${getOutput('.js')}const __styles = ${JSON.stringify(getOutput('.css'))};\nexport { __styles as styles };\n`;
}
