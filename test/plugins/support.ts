import { execFile } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { PLUGIN_KEY_SECRET } from '../../shared/platform/plugins/sealing.ts';
import { moldText } from '../forge/support.ts';
import { REPOSITORY_ROOT } from '../support/material.ts';

export const EXAMPLE = join(REPOSITORY_ROOT, 'examples/plugin-oncall');
export const EXAMPLE_NAME = '@acme/portico-plugin-oncall';
const MOLDS = 'acme/platform-molds';

/** Writes the package `portico-plugin-<id>` where npm would have put it, and gives its name. */
export function writePlugin(folder: string, id: string, portico: object, files: Record<string, string> = {}) {
  const name = `portico-plugin-${id}`;
  const all = {
    'package.json': JSON.stringify({ name, type: 'module', exports: {} }),
    'portico-plugin.json': JSON.stringify({
      name,
      version: '1.0.0',
      portico: { engineVersion: '^1.0.0', type: 'backend', ...portico },
    }),
    ...files,
  };
  mkdirSync(join(folder, 'node_modules', name), { recursive: true });
  for (const [file, text] of Object.entries(all))
    writeFileSync(join(folder, 'node_modules', name, file), text);
  return name;
}

export const backendOf = (body: string) => ({
  'backend.js': `export function registerBackendPlugin(sdk) { ${body} }`,
});

/** Packs the example and installs the tarball in `folder`. It has no dependencies, so no registry is needed. */
export async function installExample(folder: string) {
  const npm = (...args: string[]) =>
    promisify(execFile)('npm', [...args, '--offline', '--silent'], { cwd: folder });
  writeFileSync(join(folder, 'package.json'), '{}');
  const { stdout } = await npm('pack', EXAMPLE);
  await npm('install', `./${stdout.trim()}`, '--no-audit');
}

export function setPluginKey({ dataDir }, key = 'a key that is long enough for these tests') {
  mkdirSync(join(dataDir, 'secrets'), { recursive: true });
  writeFileSync(join(dataDir, 'secrets', PLUGIN_KEY_SECRET), key);
}

/** Makes a repository of molds with one step each, and crawls it. */
export async function addMolds(portico, steps: Record<string, object>, repository = MOLDS) {
  const files = Object.entries(steps).map(([name, step]) => [
    `.shoehorn/molds/${name}.yaml`,
    moldText(name, { inputs: { type: 'object', properties: {} }, steps: [{ id: 'only', ...step }] }),
  ]);
  portico.github.createRepository(repository, Object.fromEntries(files));
  await portico.fire('crawl');
}

/** The run once it has ended, or the refusal to start it. */
export async function runMold(portico, mold_slug: string, options = {}) {
  const { data, error } = await portico.admin.post('forge/runs', { mold_slug, inputs: {}, ...options });
  if (error) return { refusal: error.message };
  await portico.settle();
  return (await portico.admin.get(`forge/runs/${data.id}`)).data;
}
