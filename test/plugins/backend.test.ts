import { rmSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { pluginLimits } from '../../shared/platform/limits/plugins.ts';
import { pluginChoices } from '../../shared/plugins/internal/choices.ts';
import { startOtherInstance } from '../access/other-instance.ts';
import { scratchDir } from '../support/basics.ts';
import { startPortico } from '../support/portico.ts';
import { signIn } from '../support/sign-in.ts';
import { addMolds, backendOf, runMold, setPluginKey, writePlugin } from './support.ts';

const FILED = 'from-the-installation-5f1c';
const LENT = 'lent-by-a-mold-77d2';
const TYPED = 'typed-by-an-admin-93ab';

const PROBE = `
  sdk.registerBackendRoute({ path: '/', permission: 'signed-in', handler(app) {
    app.all('/echo', async (c) => c.json({
      caller: c.env.caller, tenant: c.env.tenant, config: c.env.config,
      headers: c.req.header(), query: c.req.query(), body: await c.req.text(),
    }));
    app.get('/headers', (c) => c.text('ok', 200, {
      'set-cookie': '__session=mine', 'cache-control': 'public, max-age=600', 'x-own': 'kept',
    }));
    app.get('/throws', (c) => {
      c.env.logger.info('Using ' + c.env.config.filed, { typed: c.env.config.typed });
      throw new Error('Refused: ' + c.env.config.filed);
    });
    app.get('/upstream-401', (c) => c.text('No', 401));
  } });
  sdk.registerBackendRoute({ path: '/staff', permission: 'admin:write', handler: (app) => app.get('/', (c) => c.text('in')) });
  sdk.registerActionProvider({
    id: 'probe.act', version: 'v1',
    schema: { input: { type: 'object', properties: { how: { type: 'string', default: 'well' } } } },
    handler(ctx, { how }) {
      ctx.log('Acting ' + how + ' with ' + ctx.config.filed);
      if (how === 'throw') throw new Error('Lost ' + ctx.config.filed);
      if (how.startsWith('echo')) {
        ctx.logger.info('Given', { how });
        throw new Error('Cannot ' + how);
      }
      if (how === 'fail') return { status: 'failed', error: 'Not today' };
      return { status: 'success', outputs: { token: ctx.config.filed } };
    },
  });`;

const folder = scratchDir();
let portico;
let viewer;
const change = (body, client = portico.admin) => client.patch('admin/plugins/probe', body);
const echo = async (client = viewer) => (await client.get('plugins/probe/echo')).body;

beforeAll(async () => {
  const secret = { type: 'string', secret: true };
  const probe = writePlugin(
    folder,
    'probe',
    {
      capabilities: { backend: { routes: ['/'], actionProviders: ['probe.act@v1'] } },
      config: {
        address: { type: 'string', required: true },
        size: { type: 'number', default: 3 },
        filed: secret,
        typed: secret,
      },
    },
    backendOf(PROBE),
  );
  const guarded = writePlugin(
    folder,
    'guarded',
    { capabilities: { backend: { routes: ['/'] } }, permissions: ['template:run'] },
    backendOf(
      `sdk.registerBackendRoute({ path: '/', permission: 'signed-in', handler: (app) => app.get('/', (c) => c.text('in')) })`,
    ),
  );
  portico = await startPortico({
    pluginsDir: folder,
    configure(settings, { github }, secrets) {
      github.createOrganization('acme');
      Object.assign(secrets, { probe: FILED, lent: LENT });
      settings.forge = { ...settings.forge, secrets: { LENT: { key: 'lent' } } };
      const entry = { package: probe, config: { address: 'here' }, secrets: { filed: { key: 'probe' } } };
      settings.plugins = ['portico-plugin-absent', entry, guarded];
    },
  });
  viewer = await portico.clientAs('viewer');
});
afterAll(async () => {
  await portico?.close();
  rmSync(folder, { recursive: true });
});

it('reports a bad plugin at the start and to admins, and runs the rest', async () => {
  const { data } = await portico.admin.get('admin/plugins');
  expect(data.map(({ status }) => status)).toEqual(['failed', 'running', 'running']);
  expect(data[0].problem).toContain('not installed');
  expect(portico.logs.filter(({ message }) => message === 'A plugin was skipped')).toHaveLength(1);
  expect((await viewer.get('plugins/absent/a')).status).toBe(503);
  expect((await viewer.get('plugins/unknown/a')).status).toBe(404);
});

describe('routes', () => {
  it('are closed to the signed-out, and to those without the permission of the route or the plugin', async () => {
    const statuses = (path) =>
      Promise.all(
        [portico.anonymous, viewer, portico.admin].map(async (client) => (await client.get(path)).status),
      );
    expect(await statuses('plugins/probe/echo')).toEqual([401, 200, 200]);
    expect(await statuses('plugins/probe/staff')).toEqual([401, 403, 200]);
    expect(await statuses('plugins/probe/st%61ff')).toEqual([401, 404, 404]);
    expect(await statuses('plugins/guarded')).toEqual([401, 403, 200]);
    expect(await statuses('admin/plugins')).toEqual([401, 403, 200]);
    expect((await change({ enabled: false }, await portico.clientAs('platform-engineer'))).status).toBe(403);
  });

  it("get the request and the caller's identity, but no credential", async () => {
    const { body } = await viewer.post('plugins/probe/echo?a=1', 'words');
    expect(body).toMatchObject({
      caller: { role: 'viewer' },
      tenant: 'default',
      query: { a: '1' },
      body: 'words',
    });
    expect(JSON.stringify(body)).not.toContain(viewer.key);

    const { caller, headers } = await echo(await signIn(portico.url, 'dev@acme.example'));
    expect(caller.email).toBe('dev@acme.example');
    expect(caller.trustedEmail).toBe('dev@acme.example');
    expect(headers).not.toHaveProperty('cookie');
  });

  it('cannot set a cookie, be cached, or sign the caller out', async () => {
    const { headers } = await viewer.get('plugins/probe/headers');
    expect(['set-cookie', 'cache-control', 'x-own'].map((name) => headers.get(name))).toEqual([
      null,
      'no-store',
      'kept',
    ]);
    expect((await viewer.get('plugins/probe/upstream-401')).status).toBe(502);
  });

  it('fail alone when they throw, with the cause in the log and no secret', async () => {
    const { status, error } = await viewer.get('plugins/probe/throws');
    expect([status, error.code]).toEqual([502, 'PLUGIN_FAILED']);
    expect(portico.logs).toContainEqual(
      expect.objectContaining({
        request_id: error.request_id,
        fields: expect.objectContaining({ error: 'Refused: ***' }),
      }),
    );
    expect(JSON.stringify([error, portico.logs])).not.toContain(FILED);
    expect((await viewer.get('plugins/probe/echo')).status).toBe(200);
    expect((await viewer.get('plugins/probe/nowhere')).error.code).toBe('NOT_FOUND');
  });
});

describe('settings', () => {
  it.each([
    [{ sise: 1 }, /sise is not a setting.*size/],
    [{ size: 'big' }, /size must be a number/],
    [{ address: 'elsewhere' }, /set in portico.yaml/],
    [{ typed: { key: 'github_token' } }, /config.typed must be string/],
    [{ typed: 'x'.repeat(pluginLimits.settingLength + 1) }, /at most/],
  ])('refuses a bad one (%#)', async (config, message) => {
    const { status, error } = await change({ config });
    expect([status, error.message]).toEqual([400, expect.stringMatching(message)]);
  });

  it('says how to set the key before a secret can be typed, and saves nothing', async () => {
    const { status, error } = await change({ config: { size: 9, typed: TYPED } });
    expect([status, error.message]).toEqual([
      503,
      expect.stringContaining('PORTICO_SECRET_PORTICO_PLUGIN_KEY'),
    ]);
    expect((await echo()).config).toEqual({ address: 'here', size: 3, filed: FILED });
  });

  it('gives a typed secret to the plugin, and to no answer, log, audit entry or stored document', async () => {
    setPluginKey(portico);
    const saved = await change({ config: { size: 0, typed: `${TYPED}\n` } });
    expect(saved.data.settings.map(({ source }) => source)).toEqual(['file', 'admin', 'file', 'admin']);
    expect((await echo()).config).toMatchObject({ size: 0, typed: TYPED });
    await viewer.get('plugins/probe/throws');

    const audit = await portico.admin.get('admin/audit?action=plugin.configured');
    expect(audit.data[0].after).toEqual({
      enabled: true,
      config: { size: 0 },
      secrets: { typed: 'set anew' },
    });
    const stored = await portico.context().store.get(pluginChoices, 'probe');
    const lists = await Promise.all(['plugins', 'admin/plugins'].map((path) => portico.admin.get(path)));
    const everything = JSON.stringify([saved, audit, lists, stored, portico.logs]);
    for (const text of [TYPED, FILED, btoa(TYPED)]) expect(everything).not.toContain(text);
  });

  it('keeps a secret that a change does not name, and clears with null', async () => {
    await change({ config: { size: null } });
    expect((await echo()).config).toMatchObject({ size: 3, typed: TYPED });
  });

  it("belong to one tenant, which gets neither portico.yaml's nor another tenant's", async () => {
    const other = await portico.clientAs('admin', { tenant: 'other' });
    expect((await echo(other)).error.code).toBe('PLUGIN_DISABLED');
    expect((await change({ enabled: true }, other)).data.status).toBe('needs_settings');
    await change({ config: { address: 'there' } }, other);
    expect((await echo(other)).config).toEqual({ address: 'there', size: 3 });

    const { secrets } = await portico.context().store.get(pluginChoices, 'probe');
    await portico
      .context('other')
      .store.put(pluginChoices, 'probe', { enabled: true, config: { address: 'a' }, secrets });
    portico.clock.advance(pluginLimits.stateCacheMs);
    expect((await echo(other)).error.message).toContain('must enter it again');
  });

  it('take effect here at once and on another instance within seconds, at one read a plugin', async () => {
    const instance = await startOtherInstance(portico);
    const there = instance.as(viewer);
    for (let times = 0; times < 3; times++) expect((await echo(there)).tenant).toBe('default');
    expect(instance.usage.byCollection.plugin_choices.reads).toBe(3);

    await change({ enabled: false });
    expect((await echo()).error.code).toBe('PLUGIN_DISABLED');
    instance.clock.advance(pluginLimits.stateCacheMs);
    expect((await echo(there)).error.code).toBe('PLUGIN_DISABLED');
    await change({ enabled: true });
    await instance.close();
  });
});

describe('actions', () => {
  beforeAll(async () => {
    const step = (how?: string) => ({ action: 'probe.act@v1', inputs: { how } });
    await addMolds(portico, {
      well: { action: 'probe.act' },
      fails: step('fail'),
      throws: step('throw'),
      lends: step('echo ${{ secrets.LENT }}'),
    });
    await addMolds(portico, { sandboxed: step() }, 'acme/playground');
  });
  const eventsOf = async ({ id }) => (await portico.admin.get(`forge/runs/${id}/events`)).text;

  it('run with the defaults of their schema, and leak no secret into the run', async () => {
    const run = await runMold(portico, 'well');
    expect(run.status).toBe('succeeded');
    expect(await eventsOf(run)).toContain('Acting well with ***');
    expect(JSON.stringify(run)).not.toContain(FILED);
  });

  it("keep a mold's secret out of the log", async () => {
    expect((await runMold(portico, 'lends')).error).toContain('Cannot echo ***');
    const logged = JSON.stringify(portico.logs);
    expect(logged).toContain('Cannot echo ***');
    expect(logged).not.toContain(LENT);
  });

  it('run when another instance has only just switched their plugin on', async () => {
    const { store } = portico.context();
    const choices = await store.get(pluginChoices, 'probe');
    await portico.admin.patch('admin/plugins/probe', { enabled: false });
    expect((await runMold(portico, 'well')).refusal).toContain('probe.act');
    await store.put(pluginChoices, 'probe', choices);

    const instance = await startOtherInstance(portico);
    const started = await instance.as(portico.admin).post('forge/runs', { mold_slug: 'well', inputs: {} });
    await portico.settle();
    expect((await portico.admin.get(`forge/runs/${started.data.id}`)).data.status).toBe('succeeded');
    await instance.close();
    portico.clock.advance(pluginLimits.stateCacheMs);
  });

  it('are not called in a dry run', async () => {
    const run = await runMold(portico, 'well', { dry_run: true });
    expect(run.status).toBe('succeeded');
    expect(await eventsOf(run)).not.toContain('Acting');
  });

  it.each([
    ['fails', /^Not today$/],
    ['throws', /may have taken effect.*Lost \*\*\*$/],
  ])('that %s end the run after one attempt', async (mold, error) => {
    const { status, steps } = await runMold(portico, mold);
    expect([status, steps[0].attempts, steps[0].error]).toEqual(['failed', 1, expect.stringMatching(error)]);
  });

  it('are refused to a sandboxed mold', async () => {
    expect((await runMold(portico, 'sandboxed')).refusal).toContain('sandboxed');
  });
});
