import { afterAll, beforeAll, expect, it } from 'vitest';
import { API_KEY, startStandIn } from '../../examples/plugin-oncall/stand-in.js';
import { MINUTE } from '../../shared/platform/limits/units.ts';
import { syncProvider } from '../../shared/plugins/internal/provide.ts';
import { startPortico } from '../support/portico.ts';
import { EXAMPLE, setPluginKey } from './support.ts';

const ALL = ['checkout-service', 'payments-service', 'sms-gateway'];

let portico;
let paging;
beforeAll(async () => {
  paging = await startStandIn();
  portico = await startPortico({
    pluginsDir: EXAMPLE,
    configure(settings, _standIns, secrets) {
      secrets.pagerduty = API_KEY;
      settings.plugins = [
        { package: EXAMPLE, config: { apiUrl: paging.url }, secrets: { apiToken: { key: 'pagerduty' } } },
      ];
    },
  });
});
afterAll(async () => {
  await portico?.close();
  paging.close();
});

const names = async (client = portico.admin) =>
  (await client.get('catalog/entities?kind=service')).data.map(({ name }) => name).sort();
const detail = async (name: string) =>
  (await portico.admin.get(`catalog/entities/by-name/service/default/${name}`)).data;
const isStale = async () => Boolean((await detail('sms-gateway')).sources[0].stale);
const status = async () => (await portico.admin.get('admin/plugins')).data[0].providers[0];
const sweepAfter = (minutes: number) => {
  portico.clock.advance(minutes * MINUTE);
  return portico.fire('sweep');
};

it('adds entities on the sweep, beneath what people have said about them', async () => {
  const own = { kind: 'service', name: 'payments-service', description: 'Ours', annotations: { a: 'b' } };
  await portico.admin.post('catalog/entities', own);
  paging.state.services[0].description = 'Theirs';
  await sweepAfter(0);
  expect(await names()).toEqual(ALL);
  const { entity, sources } = await detail('payments-service');
  expect(entity).toMatchObject({
    description: 'Ours',
    annotations: { a: 'b', 'pagerduty.com/service-id': 'PPAY001' },
  });
  expect(sources.map(({ type }) => type)).toEqual(['api', 'provider']);
  expect(await status()).toMatchObject({ entities: 3, error: null });
});

it('keeps to its interval, and writes no entity when nothing changed', async () => {
  const [before, { entity }] = [await status(), await detail('sms-gateway')];
  await sweepAfter(25);
  expect(await status()).toEqual(before);
  await sweepAfter(5);
  expect((await status()).last_run_at).not.toBe(before.last_run_at);
  expect((await detail('sms-gateway')).entity).toEqual(entity);
});

it('deletes nothing when the read breaks off, marks it stale, and tries again on the next sweep', async () => {
  paging.state.failsFrom = 2;
  await sweepAfter(30);
  expect([await names(), await isStale()]).toEqual([ALL, true]);
  expect((await status()).error).toBe('PagerDuty answered with status 503');
  expect((await portico.admin.get('catalog/problems')).text).toContain('status 503');
  paging.state.failsFrom = Infinity;
  await sweepAfter(5);
  expect([await isStale(), (await status()).error]).toEqual([false, null]);
});

it('deletes nothing while an entity is invalid, and withdraws it once it is gone', async () => {
  const checkout = paging.state.services[1];
  checkout.html_url = 'nowhere';
  await sweepAfter(30);
  expect(await names()).toEqual(ALL);
  expect((await status()).error).toMatch(/"checkout-service", which was left out: links\[0\].url/);
  paging.state.services.splice(1, 1);
  expect((await portico.admin.post('admin/plugins/oncall/sync')).status).toBe(202);
  await portico.settle();
  expect(await names()).toEqual(['payments-service', 'sms-gateway']);
});

it('runs for a tenant that portico.yaml does not know', async () => {
  setPluginKey(portico);
  const own = await startStandIn();
  const other = await portico.clientAs('admin', { tenant: 'other' });
  await other.patch('admin/plugins/oncall', {
    enabled: true,
    config: { apiUrl: own.url, apiToken: API_KEY },
  });
  await portico.settle();
  expect(await names(other)).toEqual(ALL);
  own.state.services.length = 1;
  await sweepAfter(30);
  expect(await names(other)).toEqual(['payments-service']);
  await other.patch('admin/plugins/oncall', { enabled: false });
  own.close();
});

it('leaves its entities, marked stale, when the plugin is disabled', async () => {
  await portico.admin.patch('admin/plugins/oncall', { enabled: false });
  await portico.settle();
  expect(await isStale()).toBe(true);
  expect((await portico.admin.post('admin/plugins/oncall/sync')).status).toBe(409);
});

it('withdraws them when the plugin is taken out of portico.yaml, but not when its name is mistyped', async () => {
  const ctx = portico.context();
  const runWith = (plugins) =>
    syncProvider({ ...ctx, config: { ...ctx.config, plugins } }, { plugin: 'oncall', provider: 'services' });
  await runWith(['portico-plugin-oncal']);
  expect(await names()).toEqual(['payments-service', 'sms-gateway']);
  await runWith([]);
  expect(await names()).toEqual(['payments-service']);
});
