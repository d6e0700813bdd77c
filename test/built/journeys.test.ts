// What people run is a bundle, so these go through it: each journey on both hosts, in order.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CatalogClient } from '@backstage/catalog-client';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { startCloud } from '../cloud/support/cloud.ts';
import { missingForEmulators } from '../cloud/support/emulators.ts';
import { builtPath } from '../cloud/support/function-process.ts';
import { SECRET } from '../forge/support.ts';
import { manifest, pathOf, REPO } from '../gitops/support.ts';
import { startApiServer } from '../kubernetes/api-server.ts';
import { namespace, workload } from '../kubernetes/support.ts';
import { scratchDir } from '../support/basics.ts';
import { cliEnv, portico } from '../support/cli.ts';
import { apiClient, bearerClient } from '../support/client.ts';
import { signIn } from '../support/sign-in.ts';
import { commandIn } from './support/commands.ts';
import { describeShop, PLUGIN_SETTINGS, startCompany } from './support/company.ts';
import { INSTALLED, INSTALLED_PLUGIN, startInstalled, startInstalledDemo } from './support/installed.ts';
import { recordImports } from './support/lazy-imports.ts';

const hasEmulators = !missingForEmulators();
const HOSTS = [
  { host: 'the installed command', start: startInstalled, plugin: INSTALLED_PLUGIN, metrics: 200 },
  { host: 'the functions', start: startCloud, plugin: '../plugin-oncall', metrics: 404 },
].slice(0, hasEmulators ? 2 : 1);

const sortLazyImports = recordImports();

describe.each(HOSTS)('$host', ({ start, plugin, metrics }) => {
  let company, site, admin, key;
  beforeAll(async () => {
    company = await startCompany(plugin);
    site = await start({ configure: company.configure });
    const person = await signIn(site.url, 'admin@acme.example');
    ({ key } = (await person.post('auth/apikeys', { name: 'journeys', role: 'admin' })).data);
    admin = bearerClient(site.url, key);
  });
  afterAll(async () => {
    await site?.close();
    company.close();
  });

  const read = async (path: string) => (await admin.get(path)).data;
  const readEntity = async (name: string) =>
    (await read(`catalog/entities/by-name/service/default/${name}`))?.entity;
  async function operate(path: string) {
    const { operation_id } = (await admin.post(path)).body;
    await expect.poll(() => read(`admin/operations/${operation_id}`)).toMatchObject({ status: 'succeeded' });
  }
  async function command(args: string[], options = {}) {
    const env = { ...cliEnv({ url: site.url, key }) };
    const { code, stdout, stderr } = await portico(args, { main: commandIn(INSTALLED), env, ...options });
    expect(code, stderr).toBe(0);
    return stdout;
  }

  it('answers probes', async () => {
    const anonymous = apiClient(site.url);
    for (const path of ['/health', '/healthz', '/ready', '/readyz'])
      expect((await anonymous.get(path)).data, path).toMatchObject({ status: 'ok' });
    expect((await anonymous.get('/metrics')).status).toBe(metrics === 200 ? 401 : 404);
    expect((await admin.get('/metrics')).status).toBe(metrics);
  });

  it('crawls as a GitHub App, and finds an entity and a rendered doc', async () => {
    await operate('admin/crawl');
    await expect.poll(() => read('search?type=entity&q=umbrellas')).toMatchObject([{ name: 'shop' }]);
    await expect.poll(() => read('search?type=doc&q=receipt')).toHaveLength(1);
    const { id } = (await read('docs')).find(({ title }) => title === 'Returns');
    expect((await admin.get(`docs/${id}`)).text).toMatch(/<strong>receipt<\/strong>.*hljs-keyword/s);
  });

  it('tells the approvers of a run, and then makes a repository and calls a server', async () => {
    const [dev, lead] = await Promise.all(
      ['dev', 'lead'].map((name) => signIn(site.url, `${name}@acme.example`)),
    );
    await expect.poll(() => read('forge/molds')).toHaveLength(2);
    const { id } = (await dev.post('forge/runs', { mold_slug: 'register', inputs: { name: 'parcels' } }))
      .data;
    const { requests } = company.server;
    await expect.poll(() => requests).toMatchObject([{ url: '/chat', body: expect.stringContaining(id) }]);

    await lead.post(`forge/runs/${id}/approve`);
    await expect.poll(async () => (await read(`forge/runs/${id}`)).status).toMatch(/succeeded|failed/);
    expect(await read(`forge/runs/${id}`)).toMatchObject({ status: 'succeeded', error: null });
    expect(site.github.repository('acme/parcels')).toBeDefined();
    expect(requests[1]).toMatchObject({
      url: '/register',
      headers: { authorization: `Bearer ${SECRET}` },
      body: '{"name":"parcels"}',
    });
  });

  it("serves a plugin's UI and route, and runs its provider with a secret that an admin typed", async () => {
    expect((await admin.patch('admin/plugins/oncall', { config: PLUGIN_SETTINGS })).data.status).toBe(
      'running',
    );
    const [{ ui }] = await read('plugins');
    expect(await (await fetch(site.url + ui.url)).text()).toContain('No open incidents');
    await expect.poll(() => readEntity('payments-service')).toBeDefined();
    const { id } = await readEntity('payments-service');
    expect((await admin.get(`plugins/oncall/status/${id}`)).body.shifts[0].user.summary).toBe('Imani Okafor');
  });

  it("lets the MCP client run a mold with the plugin's action", async () => {
    const client = new Client({ name: 'test', version: '1' });
    const options = { requestInit: { headers: admin.headers } };
    await client.connect(new StreamableHTTPClientTransport(new URL(`${site.url}/api/v1/mcp`), options));
    onTestFinished(() => client.close());
    const call = async (name, input) => (await client.callTool({ name, arguments: input })).structuredContent;
    await expect
      .poll(() => call('list_molds', {}))
      .toMatchObject({ molds: [{ runnable: true }, { runnable: true }] });
    const { id } = await call('run_mold', { mold_slug: 'page' });
    await expect.poll(() => call('get_run', { id })).toMatchObject({ status: 'succeeded', error: null });
  });

  it("answers Backstage's client", async () => {
    const client = new CatalogClient({ discoveryApi: { getBaseUrl: async () => `${site.url}/api/catalog` } });
    const found = client.getEntitiesByRefs({ entityRefs: ['component:default/shop'] }, { token: key });
    expect((await found).items).toMatchObject([{ metadata: { name: 'shop' } }]);
  });

  it('scores an entity, and opens the pull request that mends a rule', async () => {
    const { id } = await readEntity('shop');
    await expect
      .poll(async () => (await read('catalog/entities?q=shop'))[0].score?.percent)
      .toBeLessThan(100);
    expect((await admin.get(`catalog/entities/${id}/scorecard`)).text).toContain('readme');
    expect((await admin.get('scorecards')).text).toContain('default');
    expect((await admin.delete('scorecards/none')).status).toBe(404);
    const fix = () =>
      admin.post(`catalog/entities/${id}/scorecard/fix`, { scorecard: 'default', rule: 'readme' });
    await expect.poll(async () => (await fix()).error).toBeUndefined();
    await expect.poll(() => site.github.pullRequests('acme/shop')).toMatchObject([{ files: ['README.md'] }]);
  });

  it('pushes a change to Git, and pulls a commit after its webhook', async () => {
    const { github } = site;
    const { id } = (
      await admin.post('catalog/entities', { kind: 'service', name: 'till', description: 'Ours' })
    ).data.entity;
    await expect.poll(() => github.readFile(REPO, pathOf('till'))).toBe(manifest('till', 'Ours'));

    const { sha, webhook } = github.commit(REPO, { [pathOf('till')]: manifest('till', 'Theirs') });
    await github.deliver(webhook, `${site.url}/api/v1/webhooks/github`);
    await expect
      .poll(async () => (await admin.get('plugins/gitops/status')).body)
      .toMatchObject({ connected: true, lastCommit: sha.slice(0, 12), pendingFiles: 0 });
    expect((await read(`catalog/entities/${id}`)).entity.description).toBe('Theirs');
    const history = (await admin.get('plugins/gitops/history')).body;
    expect(history.slice(0, 2).map(({ direction }) => direction)).toEqual(['pull', 'push']);
  });

  it("takes a snapshot that the command reads from a cluster's API", async () => {
    const cluster = await startApiServer([namespace('apps', { team: 'shop' }), workload('shop')]);
    onTestFinished(cluster.close);
    await command(['k8s', 'push', '--cluster', 'prod', '--kubeconfig', cluster.writeKubeconfig()]);
    await expect
      .poll(() => read('kubernetes/workloads'))
      .toMatchObject([{ cluster: 'prod', health: 'healthy', entity: { name: 'shop' } }]);
  });

  it('imports and exports people as CSV', async () => {
    await admin.post('admin/directory/sync', {});
    await expect
      .poll(async () => (await admin.get('lookup/github/export?everyone=true')).text)
      .toContain('Devi Raman');
    const imported = await admin.post(
      'admin/directory/imports/devices',
      'email,serial\ndev@acme.example,C02X\n',
    );
    expect(imported.status, imported.text).toBe(200);
    await expect
      .poll(async () => (await read('users/dev@acme.example')).devices)
      .toMatchObject([{ serial: 'C02X' }]);
  });

  it('serves each command that reads or changes the catalog', async () => {
    const file = join(scratchDir(), 'catalog-info.yaml');
    writeFileSync(file, describeShop('Sells stamps').replace('shop', 'kiosk'));
    await command(['validate', file]);
    expect(await command(['convert', '--to', 'portico', file])).toContain('Sells stamps');
    expect(await command(['diff', '-f', file])).toContain('kiosk');
    await command(['apply', '-f', file]);
    expect(await command(['get', 'service', 'kiosk', '-o', 'yaml'])).toContain('description: Sells stamps');
    expect(await command(['describe', 'shop'])).toContain('Sells umbrellas');
    expect(await command(['impact', 'shop'])).toContain('shop');
    expect(await command(['run'])).toContain('register');
  });

  it('rebuilds its lists from the store', async () => {
    await operate('admin/backfill');
    expect(await read('catalog/entities?q=umbrellas')).toMatchObject([
      { score: { percent: expect.any(Number) } },
    ]);
  });

  it('has exported traces of requests and jobs, and logged no error', async () => {
    const kinds = () => [...new Set(company.collector.spans.map(({ kind }) => kind))].sort();
    await expect.poll(kinds).toEqual(['consumer', 'server']);
    expect((await site.logs()).filter(({ severity }) => severity === 'ERROR')).toEqual([]);
  });
});

it('signs in to the demo, which has its clusters and devices', async () => {
  const demo = await startInstalledDemo(INSTALLED);
  onTestFinished(demo.stop);
  const dev = await signIn(demo.url, 'dev@acme.example');
  await expect.poll(async () => (await dev.get('kubernetes/clusters')).data.length).toBeGreaterThan(0);
  await expect.poll(async () => (await dev.get('profile')).data.devices.length).toBeGreaterThan(0);
});

it.runIf(hasEmulators)('has run every lazy import in the bundles. A new one needs a journey above', () => {
  const { made, missed } = sortLazyImports(
    join(INSTALLED, 'node_modules/portico/dist/cli'),
    builtPath('functions'),
  );
  expect(missed).toEqual([]);
  expect(made).toEqual(
    expect.arrayContaining([
      'shared/platform/outbound/send.ts imports undici',
      'shared/platform/google/grpc.ts imports @grpc/grpc-js',
    ]),
  );
});
