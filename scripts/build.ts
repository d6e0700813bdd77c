import { existsSync } from 'node:fs';
import { chmod, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { Argument, Command } from 'commander';
import { build } from 'esbuild';
import { PACKAGE_ROOT } from '../shared/platform/local/package-root.ts';
import { buildFunction, FUNCTIONS } from './build-functions.ts';
import { preparePlugins, writePluginUi, type BuiltPlugins } from './build-plugins.ts';
import { buildSdk } from './build-sdk.ts';
import { getAgentOptions, getCliOptions } from './esbuild-options.ts';

const PARTS = {
  async web(folder: string, plugins: BuiltPlugins) {
    const vite = await import('vite');
    await vite.build({
      configFile: join(PACKAGE_ROOT, 'vite.config.ts'),
      logLevel: 'warn',
      build: { outDir: folder, emptyOutDir: true },
    });
    await writePluginUi(plugins, folder);
  },
  async cli(folder: string) {
    await build(getCliOptions(folder));
    await chmod(join(folder, 'main.js'), 0o755);
  },
  agent: (folder: string) => build(getAgentOptions(folder)),
  sdk: buildSdk,
  async functions(folder: string, plugins: BuiltPlugins) {
    for (const name of FUNCTIONS) await buildFunction(name, join(folder, name), plugins);
  },
};
type Part = keyof typeof PARTS;
const ALL = Object.keys(PARTS) as Part[];

/** Only a build for Google Cloud holds plugins: `portico serve` finds them when it starts. */
async function loadBuildPlugins(parts: Part[], config: string | undefined): Promise<BuiltPlugins> {
  const file = config ?? 'portico.yaml';
  const isWanted = config !== undefined || (parts.includes('functions') && existsSync(file));
  return isWanted ? preparePlugins(file, console.error) : new Map();
}

await new Command('npm run build --')
  .addArgument(new Argument('[parts...]', 'what to build').choices(ALL).default(ALL, 'all'))
  .option('--out <folder>', 'where to put it', join(PACKAGE_ROOT, 'dist'))
  .option(
    '--config <file>',
    'the configuration whose plugins to bundle (default: portico.yaml, if there is one)',
  )
  .action(async (parts: Part[], { out, config }: { out: string; config?: string }) => {
    const plugins = await loadBuildPlugins(parts, config);
    for (const part of parts) {
      const folder = resolve(out, part);
      await rm(folder, { recursive: true, force: true });
      await PARTS[part](folder, plugins);
      console.error(`Built ${folder}`);
    }
  })
  .parseAsync();

// Checking a plugin runs its code, which may have left a timer behind.
process.exit();
