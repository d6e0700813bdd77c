import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, it, onTestFinished, vi } from 'vitest';
import { parseConfig } from '../../shared/platform/config/load.ts';
import { pluginLimits } from '../../shared/platform/limits/plugins.ts';
import { readInstalled } from '../../shared/platform/plugins/installed.ts';
import { getPluginSource, setPluginSource } from '../../shared/platform/plugins/source.ts';
import { loadInstalledPlugins, loadPlugins } from '../../shared/plugins/load.ts';
import { capturedLog, scratchDir } from '../support/basics.ts';
import { REPOSITORY_ROOT } from '../support/material.ts';
import { backendOf, EXAMPLE, writePlugin } from './support.ts';

const folder = scratchDir();
afterAll(() => rmSync(folder, { recursive: true }));

const load = (...entries) => loadPlugins(entries, (specifier) => readInstalled(specifier, folder));

const route = (path = '/a', permission = 'signed-in') =>
  `sdk.registerBackendRoute({ path: '${path}', permission: '${permission}', handler() {} });`;
const action = (id: string, input = '{}') =>
  `sdk.registerActionProvider({ id: '${id}', version: 'v1', schema: { input: ${input} }, handler() {} });`;
const ROUTED = { capabilities: { backend: { routes: ['/a'] } } };
const acting = (id: string) => ({ capabilities: { backend: { actionProviders: [`${id}@v1`] } } });
const UI = { type: 'ui', capabilities: { ui: { routes: ['/'] } } };
const sound = writePlugin(
  folder,
  'sound',
  { ...ROUTED, config: { size: { type: 'number' }, token: { type: 'string', secret: true } } },
  backendOf(route()),
);

it.each([
  ['bad-json', ROUTED, { 'portico-plugin.json': '{' }, 'portico-plugin.json cannot be read'],
  ['misspelt', { ...ROUTED, type: 'fulstack' }, {}, 'portico.type must be one of: ui, backend, fullstack'],
  ['renamed', ROUTED, { 'package.json': '{"name":"other"}' }, 'name must be the one in package.json, other'],
  ['future', { ...ROUTED, engineVersion: '^2.0.0' }, {}, 'asks for SDK ^2.0.0, and this Portico has 1.'],
  ['no-range', { ...ROUTED, engineVersion: 'newest' }, {}, 'engineVersion must be a range'],
  ['wrong-side', { ...ROUTED, type: 'ui' }, {}, 'capabilities.backend must be empty in a ui plugin'],
  ['rights', { ...ROUTED, permissions: ['all'] }, {}, 'portico.permissions[0] must be one of'],
  [
    'default',
    { ...ROUTED, config: { n: { type: 'number', default: 'x' } } },
    {},
    'n.default must be a number',
  ],
  ['shipped', { ...ROUTED, config: { t: { type: 'string', secret: true, default: 'x' } } }, {}, 'no default'],
  ['unbuilt', ROUTED, {}, 'The package has no file backend.js'],
  ['no-export', ROUTED, { 'backend.js': 'export const a = 1;' }, 'does not export registerBackendPlugin'],
  ['throws', ROUTED, { 'backend.js': 'throw new Error("No licence");' }, 'No licence'],
  ['undeclared', ROUTED, backendOf(route() + route('/ab')), '"/ab" is registered, but the manifest'],
  ['unregistered', ROUTED, backendOf(''), '"/a" is declared in the manifest\'s routes, but not registered'],
  ['twice', ROUTED, backendOf(route() + route('a/')), '"/a" is registered twice'],
  ['open', ROUTED, backendOf(route('/a', 'public')), 'permission must be one of'],
  [
    'silent',
    ROUTED,
    backendOf("sdk.registerBackendRoute({ path: '/a', handler() {} })"),
    'permission is required',
  ],
  ['usurper', acting('github.repo.create'), backendOf(action('github.repo.create')), 'is built in'],
  ['schema', acting('a'), backendOf(action('a', '{ type: "thing" }')), 'schema is invalid'],
  ['ui-syntax', UI, { 'ui.js': 'export function (' }, 'Its UI cannot be bundled: ui.js:1'],
  ['ui-export', UI, { 'ui.js': 'export const a = 1;' }, 'for import "registerPlugin"'],
  ['gitops', ROUTED, backendOf(route()), 'The id gitops is reserved'],
])('skips the plugin %s with the reason, and loads the next', async (id, manifest, files, problem) => {
  const [bad, next] = await load(writePlugin(folder, id, manifest, files), sound);
  expect(bad.problem).toContain(problem);
  expect(next.routes).toHaveLength(1);
});

it.each([
  ['portico-plugin-absent', 'It is not installed'],
  [`${sound}@1.0.0`, 'with no version'],
  [{ package: sound, config: { sise: 1 } }, /config.sise is not one of its settings.*size/],
  [{ package: sound, config: { size: 'big' } }, 'config.size must be a number'],
  [{ package: sound, config: { token: 'hunter2' } }, /^In portico.yaml, config.token belongs under secrets$/],
  [{ package: sound, secrets: { size: { key: 'a' } } }, 'secrets.size belongs under config'],
])('skips the entry %j', async (entry, problem) => {
  expect((await load(entry))[0].problem).toMatch(problem);
});

it('gives an id or an action to the first plugin that wants it', async () => {
  const [first, second] = ['first', 'second'].map((id) =>
    writePlugin(folder, id, acting('a'), backendOf(action('a'))),
  );
  expect((await load(first, second, first)).map(({ problem }) => problem)).toEqual([
    undefined,
    `The action a is taken by ${first}`,
    `The id first is taken by ${first}`,
  ]);
});

it('takes a folder, and routes that a manifest writes in full', async () => {
  const capabilities = { backend: { routes: ['/api/v1/plugins/full/a', '/api/v1/full/b'] } };
  const full = writePlugin(folder, 'full', { capabilities }, backendOf(route('/a') + route('/b/c')));
  const plugins = await load(full, EXAMPLE);
  expect(plugins.map(({ id, problem }) => problem ?? id)).toEqual(['full', 'oncall']);
});

it('loads the plugin that the guide writes', async () => {
  const guide = readFileSync(join(REPOSITORY_ROOT, 'docs/plugins.md'), 'utf8');
  const block = (language: string) => guide.split(`\`\`\`${language}\n`)[1].split('```')[0];
  const files = { 'portico-plugin.json': block('json'), 'backend.js': block('js'), 'ui.jsx': block('jsx') };
  const [hello] = await load(writePlugin(folder, 'hello', {}, files));
  expect(hello).toMatchObject({
    routes: [{ path: '/greeting' }],
    uiUrl: expect.stringMatching(/^\/assets\//),
  });
});

it('gives up on a plugin that never finishes loading', async () => {
  const { manifest } = await readInstalled(sound, folder);
  vi.useFakeTimers();
  const loading = loadPlugins([sound], async () => ({
    manifest,
    importBackend: () => new Promise(() => {}),
  }));
  await vi.advanceTimersByTimeAsync(pluginLimits.loadMs);
  vi.useRealTimers();
  expect((await loading)[0].problem).toBe('It did not finish within 30s');
});

it('tries a plugin that timed out again, and leaves the others as they are', async () => {
  const { manifest, importBackend } = await readInstalled(sound, folder);
  const backend = await importBackend();
  const hang = () => new Promise(() => {});
  const imports = {
    slow: vi.fn().mockImplementationOnce(hang).mockImplementationOnce(hang).mockResolvedValue(backend),
    broken: vi.fn().mockRejectedValue(new Error('No licence')),
    quick: vi.fn().mockResolvedValue(backend),
  };
  const before = getPluginSource();
  setPluginSource(async (name) => ({ manifest, importBackend: imports[name] }));
  vi.useFakeTimers();
  onTestFinished(() => (vi.useRealTimers(), setPluginSource(before)));
  const instance = { config: { plugins: Object.keys(imports) }, log: capturedLog().log };
  const problemsAfter = async (ms) => {
    const [plugins] = await Promise.all([loadInstalledPlugins(instance), vi.advanceTimersByTimeAsync(ms)]);
    return plugins.map(({ problem }) => problem);
  };

  const late = ['It did not finish within 30s', 'No licence', undefined];
  expect(await problemsAfter(pluginLimits.loadMs)).toEqual(late);
  expect(await problemsAfter(pluginLimits.reloadMs + pluginLimits.loadMs)).toEqual(late);
  expect(await problemsAfter(pluginLimits.reloadMs)).toEqual([undefined, 'No licence', undefined]);
  expect(Object.values(imports).map(({ mock }) => mock.calls.length)).toEqual([3, 1, 1]);
  expect(vi.getTimerCount()).toBe(0);
});

it('names the misspelt key of an entry in portico.yaml', () => {
  const plugins = ['a', { package: 'b', enable: false }];
  expect(() => parseConfig({ public_url: 'https://portal.example', plugins })).toThrow(
    /valid:\n {2}plugins\[1\].enable is not a known field[^\n]*$/,
  );
});
