import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { API_KEY, startStandIn } from '../../examples/plugin-oncall/stand-in.js';
import manifest from '../../package.json' with { type: 'json' };
import { SDK_VERSION } from '../../sdk/common.ts';
import { MIB } from '../../shared/platform/limits/units.ts';
import { moldText, onRepo, textInputs, TRUSTED } from '../forge/support.ts';
import { scratchDir } from '../support/basics.ts';
import { bearerClient } from '../support/client.ts';
import { REPOSITORY_ROOT } from '../support/material.ts';
import { install, run } from './support/commands.ts';
import { describeShop } from './support/company.ts';
import { INSTALLED, INSTALLED_PLUGIN, startInstalledDemo } from './support/installed.ts';

/** Compiles only if the declarations resolve, and know our permissions. */
const SDK_USE = `import type { BackendSdk, Permission } from 'portico/plugin';
export { Table } from 'portico/plugin/ui';
export const isExact: string extends Permission ? never : true = true;
export const register = (sdk: BackendSdk<{ name: string }>) =>
  sdk.registerBackendRoute({
    path: '/',
    permission: 'entity:read',
    handler: (app) => app.get('/', (c) => c.text(c.env.config.name)),
  });
`;

const listFiles = (folder: string) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => join(parentPath, name));

describe.each([
  ['a tarball', async () => INSTALLED],
  // This is the last commit, where the tarball has the files as they are.
  ['a git URL', () => install(`git+${pathToFileURL(REPOSITORY_ROOT)}`)],
])('installed from %s', (_, findFolder) => {
  let folder;
  beforeAll(async () => void (folder = await findFolder()), 900_000);

  it('has every file of the demo, though npm leaves out some names in silence', async () => {
    const examples = (await run(REPOSITORY_ROOT, 'git', 'ls-files', '-z', 'examples')).split('\0');
    expect(examples.filter((file) => !existsSync(join(folder, 'node_modules/portico', file)))).toEqual([]);
  });

  it('takes at most 60 MB', () => {
    const bytes = listFiles(join(folder, 'node_modules')).reduce((sum, file) => sum + statSync(file).size, 0);
    expect(bytes / MIB).toBeLessThan(60);
  });

  it("gives a plugin's author the SDK and its types", async () => {
    const printVersion = "import('portico/plugin').then((sdk) => console.log(sdk.SDK_VERSION))";
    expect((await run(folder, process.execPath, '--eval', printVersion)).trim()).toBe(SDK_VERSION);

    const ours = (path: string) => join(REPOSITORY_ROOT, 'node_modules', path);
    // An author installs React's types for themselves.
    const paths = { react: [ours('@types/react/index.d.ts')] };
    const compilerOptions = { strict: true, noEmit: true, module: 'nodenext', types: [], paths };
    writeFileSync(join(folder, 'use.mts'), SDK_USE);
    writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['use.mts'] }));
    expect(await run(folder, process.execPath, ours('typescript/bin/tsc'))).toBe('');
  });

  it('runs the demo, which serves the web app, crawls, loads a plugin and stops cleanly', async () => {
    const paging = await startStandIn();
    onTestFinished(() => void paging.close());
    const plugins = [{ package: INSTALLED_PLUGIN, config: { apiUrl: paging.url } }];
    const { admin, stop, interrupt } = await startInstalledDemo(folder, { plugins });
    onTestFinished(stop);
    const findType = async (path: string) => (await admin.get(path)).headers.get('content-type');

    const [, script] = /src="(\/assets\/[^"]+\.js)"/.exec((await admin.get('/catalog')).text);
    expect(await findType(script)).toContain('javascript');
    await expect
      .poll(async () => (await admin.get('catalog/entities?q=payments')).text)
      .toContain('payments-service');
    // Molds are in a folder whose name begins with a dot.
    await expect.poll(async () => (await admin.get('forge/molds')).text).toContain('node-service');

    await admin.patch('admin/plugins/oncall', { config: { apiToken: API_KEY } });
    expect(await findType((await admin.get('plugins')).data[0].ui.url)).toContain('javascript');
    expect((await admin.get('plugins/oncall/status')).status).toBe(200);
    expect(await interrupt()).toBe(0);
  });
});

it('depends on just the packages that its code or its types name', () => {
  const named = (folder: string, ending: string, pattern: RegExp) =>
    listFiles(join(INSTALLED, 'node_modules/portico/dist', folder))
      .filter((file) => file.endsWith(ending))
      .flatMap((file) => [...readFileSync(file, 'utf8').matchAll(pattern)].map(([, name]) => name));
  const loaded = [
    ...named('cli', '.js', /(?:^import .* from |await import\()"([^."][^"]*)"/gm),
    ...named('sdk', '.d.ts', / from '([^.'][^']*)'/g).filter((name) => name !== 'react'),
  ].filter((name) => !isBuiltin(name));
  expect([...new Set(loaded)].sort()).toEqual(Object.keys(manifest.dependencies));
});

it('crawls folders under --repos, and lets a script see on GitHub what a mold wrote', async () => {
  const repos = scratchDir();
  const steps = [
    onRepo('make', 'github.repo.create'),
    onRepo('file', 'github.file.create', { path: 'NOTE', content: 'Made by a mold' }),
  ];
  const files = {
    'acme/shop/catalog-info.yaml': describeShop('Sells umbrellas'),
    [`${TRUSTED}/.portico/molds/note.yaml`]: moldText('note', { inputs: textInputs('name'), steps }),
  };
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(repos, path)), { recursive: true });
    writeFileSync(join(repos, path), text);
  }
  const { admin, github_url, github_token, stop } = await startInstalledDemo(INSTALLED, {}, [
    '--repos',
    repos,
  ]);
  onTestFinished(stop);
  await expect
    .poll(async () => (await admin.get('search?q=umbrellas')).data)
    .toMatchObject([{ name: 'shop' }]);
  await expect.poll(async () => (await admin.get('forge/molds')).data).toHaveLength(1);

  await admin.post('forge/runs', { mold_slug: 'note', inputs: { name: 'noted' } });
  const readNote = () =>
    bearerClient(github_url, github_token).get('/repos/acme/noted/contents/NOTE', {
      accept: 'application/vnd.github.raw',
    });
  await expect.poll(async () => (await readNote()).text).toBe('Made by a mold');
});
