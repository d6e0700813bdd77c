import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { build, type Plugin } from 'esbuild';
import { readConfigFile } from '../cli/serve/config-file.ts';
import { readInstalled, type InstalledPackage } from '../shared/platform/plugins/installed.ts';
import { describeBundleError } from '../shared/platform/plugins/ui-bundle.ts';
import { isLoaded, loadPlugins } from '../shared/plugins/load.ts';
import { getServerOptions } from './esbuild-options.ts';

/** Maps each package named in portico.yaml to the installed package, or to the reason that it is skipped. */
export type BuiltPlugins = Map<string, InstalledPackage | string>;

/** Tried alone first, so that a backend that cannot be bundled does not fail every function's build. */
async function checkBundles(backendFile: string): Promise<void> {
  const options = { entryPoints: [backendFile], write: false, logLevel: 'silent' as const };
  await build({ ...getServerOptions('unused'), ...options }).catch((error: unknown) => {
    throw new Error(`Its backend cannot be bundled: ${describeBundleError(error)}`);
  });
}

/** Checks the plugins of a portico.yaml as a start does, and reports those that are skipped. */
export async function preparePlugins(
  configFile: string,
  report: (line: string) => void,
): Promise<BuiltPlugins> {
  // A deployment's address may be left out of the file, and does not matter here.
  const config = await readConfigFile(configFile, { public_url: 'https://portal.invalid' });
  const built: BuiltPlugins = new Map();
  const plugins = await loadPlugins(config.plugins, async (specifier) => {
    const found = await readInstalled(specifier, dirname(resolve(configFile)));
    if (found.backendFile) await checkBundles(found.backendFile);
    built.set(specifier, found);
    return found;
  });
  for (const plugin of plugins) {
    if (isLoaded(plugin)) continue;
    report(`The plugin ${plugin.entry.package} is skipped: ${plugin.problem}`);
    // Of two entries for one package, the first still runs.
    const runsAnyway = plugins.some(
      (other) => isLoaded(other) && other.entry.package === plugin.entry.package,
    );
    if (!runsAnyway) built.set(plugin.entry.package, plugin.problem);
  }
  return built;
}

export async function writePluginUi(plugins: BuiltPlugins, webFolder: string): Promise<void> {
  for (const found of plugins.values()) {
    if (typeof found === 'string' || !found.uiUrl || !found.uiCode) continue;
    const file = join(webFolder, found.uiUrl);
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, found.uiCode);
  }
}

function toPackageSource(found: InstalledPackage | string): string {
  if (typeof found === 'string') return JSON.stringify(found);
  const { manifest, uiUrl, backendFile } = found;
  const importer = backendFile ? `importBackend: () => import(${JSON.stringify(backendFile)})` : '';
  return `{ ...${JSON.stringify({ manifest, uiUrl })}, ${importer} }`;
}

/** Puts the plugins into each function that can reach the loader. A backend is read when it is first needed. */
export const bundlePlugins = (plugins: BuiltPlugins): Plugin => ({
  name: 'portico-plugins',
  setup(bundler) {
    const entries = [...plugins].map(
      ([specifier, found]) => `[${JSON.stringify(specifier)}, ${toPackageSource(found)}]`,
    );
    bundler.onLoad({ filter: /[/\\]platform[/\\]plugins[/\\]bundled\.ts$/ }, ({ path }) => ({
      contents: `export const BUNDLED = new Map([${entries.join(',')}]);`,
      resolveDir: dirname(path),
    }));
  },
});
