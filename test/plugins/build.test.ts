import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { buildFunction } from '../../scripts/build-functions.ts';
import { bundlePlugins, preparePlugins, writePluginUi } from '../../scripts/build-plugins.ts';
import { getServerOptions } from '../../scripts/esbuild-options.ts';
import { capturedLog, scratchDir } from '../support/basics.ts';
import { REPOSITORY_ROOT } from '../support/material.ts';
import { backendOf, EXAMPLE, writePlugin } from './support.ts';

const folder = scratchDir();
const reports: string[] = [];
let names: string[];
let plugins;
beforeAll(async () => {
  const manifest = { capabilities: { backend: { routes: ['/'] } } };
  names = [
    writePlugin(folder, 'future', { ...manifest, engineVersion: '^2.0.0' }),
    writePlugin(folder, 'incomplete', manifest, backendOf('return import("no-such-package");')),
    EXAMPLE,
  ];
  writeFileSync(join(folder, 'portico.yaml'), JSON.stringify({ plugins: names }));
  writeFileSync(join(folder, 'package.json'), '{"type":"module"}');
  plugins = await preparePlugins(join(folder, 'portico.yaml'), (line) => reports.push(line));
});
afterAll(() => rmSync(folder, { recursive: true }));

it('reports the plugins that it skips', () => {
  expect(reports).toEqual([
    expect.stringMatching(/portico-plugin-future is skipped: .*asks for SDK/),
    expect.stringMatching(
      /portico-plugin-incomplete is skipped: Its backend cannot be bundled: .*no-such-package/,
    ),
  ]);
});

it("loads plugins from a bundle alone, and names a UI that is among the SPA's files", async () => {
  await build({
    ...getServerOptions(join(folder, 'loader')),
    entryPoints: [join(REPOSITORY_ROOT, 'shared/plugins/load.ts')],
    plugins: [bundlePlugins(plugins)],
  });
  await writePluginUi(plugins, join(folder, 'web'));
  const { loadInstalledPlugins } = await import(pathToFileURL(join(folder, 'loader/load.js')).href);
  const config = { plugins: [...names, 'portico-plugin-later'] };
  const [future, , oncall, later] = await loadInstalledPlugins({ config, log: capturedLog().log });

  expect(future.problem).toContain('asks for SDK');
  expect(later.problem).toContain('not in this build');
  expect(oncall.actions.map(({ id }) => id)).toEqual(['oncall.page']);
  expect(readFileSync(join(folder, 'web', oncall.uiUrl), 'utf8')).toContain('No open incidents');
});

it('puts a backend into a function as a chunk of its own, with no bundler beside it', async () => {
  const { inputs, outputs } = await buildFunction('mold-runner', join(folder, 'mold-runner'), plugins);
  const holders = Object.keys(outputs).filter(
    (file) => 'examples/plugin-oncall/backend.js' in outputs[file].inputs,
  );
  expect(holders).toEqual([expect.stringContaining('/chunks/backend-')]);
  expect(Object.keys(inputs).filter((file) => /esbuild|ui\.tsx/.test(file))).toEqual([]);
});
