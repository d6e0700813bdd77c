import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { loadAllRoutes } from '../../functions/registry.ts';
import { apiClient } from '../support/client.ts';
import { callTool, listTools, nameOf, requestFor } from './requests.ts';
import { storedBy } from './stored.ts';
import { startTwoTenants, type TwoTenants } from './two-tenants.ts';

const routes = await loadAllRoutes();
const isRead = ({ method, rate }) => method === 'GET' || method === 'ALL' || rate === 'read';
const reads = routes.filter((route) => isRead(route) && route.access !== 'public').map(nameOf);
const writes = routes.filter((route) => !isRead(route) && route.path !== '/auth/logout').map(nameOf);

/** These show nothing that can be recognized even to the tenant itself. Every other read must. */
const WITHOUT_NAMES = ['GET admin/roles', 'GET admin/setup', 'GET plugins', 'GET scorecards/:name/trend'];

const UUIDS = /[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}/g;

const storedAtHome = ({ portico, ids }: TwoTenants) => storedBy(portico, ids.home, ids.madeByHand);

// The default tenant is where a request that has lost its tenant would read and write, so it takes both parts.
describe.each([
  ['default', 'south'],
  ['north', 'default'],
])('with data in %s, an admin of %s', (home, neighbour) => {
  let site: TwoTenants;
  let knownIds: Set<string>;
  beforeAll(async () => {
    site = await startTwoTenants(home, neighbour);
    knownIds = new Set(JSON.stringify(await storedAtHome(site)).match(UUIDS));
  }, 120_000);
  afterAll(() => site.close());

  const tracesIn = (text: string): string[] => [
    ...(text.match(/zebra[\w-]*|acme|portico: sync/gi) ?? []),
    ...(text.match(UUIDS) ?? []).filter((id) => knownIds.has(id)),
  ];

  /** A refusal or a write may repeat what it was told. */
  const leaksIn = (text: string, said: string) => tracesIn(text).filter((trace) => !said.includes(trace));

  test.each(reads)('learns nothing from %s', async (name) => {
    const { sendAs, said } = requestFor(name, site.ids);
    // Asking at home first also fills whatever this instance keeps in memory.
    const own = await sendAs(site.callers.admin);
    if (!name.endsWith('/metrics')) {
      expect(own.status, own.text).toBe(200);
      expect(tracesIn(own.text).length > 0, own.text).toBe(!WITHOUT_NAMES.includes(name));
    }
    const answer = await sendAs(site.outsider);
    expect(answer.status, answer.text).toBeLessThan(500);
    expect(leaksIn(answer.text, answer.status < 400 ? '' : said)).toEqual([]);
  });

  test.each([
    'auth/apikeys?all=true',
    'catalog/entities?q=zeb',
    'catalog/export?format=json',
    'search?q=zeb&type=entity',
    'search?q=zeb&type=doc',
    'search?q=zeb&type=mold',
    'search?q=zeb&type=person',
    'lookup/github/export?everyone=true',
    'admin/users?q=',
    'admin/audit?resource_type=entity',
  ])('learns nothing from GET %s', async (path) => {
    expect((await site.callers.admin.get(path)).text).toMatch(/zebra/i);
    const { status, text } = await site.outsider.get(path);
    expect([status, tracesIn(text)]).toEqual([200, []]);
  });

  test('gets no event of theirs, from any cursor', async () => {
    const { cursor } = (await site.outsider.get('events')).body;
    await site.callers.admin.put(`catalog/entities/${site.ids.entity}`, { title: 'The barn' });
    for (const since of [cursor, '0']) {
      const { status, text } = await site.outsider.get(`events?since=${since}`);
      expect([status, tracesIn(text)]).toEqual([200, []]);
    }
  });

  test('learns nothing from any MCP tool', async () => {
    for (const tool of await listTools(site.outsider)) {
      expect((await callTool(site.callers.admin, tool, site.ids)).text, tool).toMatch(/zebra/i);
      const { failed, text } = await callTool(site.outsider, tool, site.ids);
      const said = `zebra-reviewed ${JSON.stringify(site.ids)}`;
      expect(leaksIn(text, failed ? said : ''), tool).toEqual([]);
    }
  });

  test('gets in nowhere by naming the tenant', async () => {
    const { url, headers } = site.outsider;
    const { key } = (await site.outsider.post('auth/apikeys', { name: 'CI', role: 'admin' })).data;
    for (const credential of [headers, { authorization: `Bearer ${key}` }]) {
      const client = apiClient(url, { ...credential, 'x-organization-id': home });
      for (const name of routes.filter(({ access }) => access !== 'public').map(nameOf))
        expect((await requestFor(name, site.ids).sendAs(client)).status, name).toBe(403);
    }
  });

  test('changes nothing there with any write, nor with the jobs that follow', async () => {
    const { portico } = site;
    await portico.rest();
    const before = await storedAtHome(site);
    portico.github.clearRequests();
    for (const name of writes) {
      const { sendAs, said } = requestFor(name, site.ids);
      const answer = await sendAs(site.outsider);
      expect(answer.status, `${name}: ${answer.text}`).not.toBe(500);
      expect(leaksIn(answer.text, said), name).toEqual([]);
    }
    await portico.rest();
    expect(await storedAtHome(site)).toEqual(before);
    expect(portico.github.requests(({ path }) => path.includes('acme'))).toEqual([]);
  });

  test('may use the same names', async () => {
    const { outsider, callers, ids } = site;
    const created = await outsider.post('catalog/entities', { kind: 'service', name: 'zebra-barn' });
    expect(created.status).toBe(201);
    expect((await outsider.delete(`catalog/entities/${created.data.entity.id}`)).status).toBe(204);
    expect((await callers.admin.get(`catalog/entities/${ids.entity}`)).status).toBe(200);
  });
});
