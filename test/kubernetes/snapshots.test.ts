import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { buildSnapshot } from '../../cli/kubernetes/snapshot.ts';
import { MINUTE } from '../../shared/platform/limits/units.ts';
import { bearerClient } from '../support/client.ts';
import { startPortico, type Portico } from '../support/portico.ts';
import { clusterTools, marked, workload } from './support.ts';

let portico: Portico;
const { get, push, send, entity, named, runtime, provenance, problems, removeClusters } = clusterTools(
  () => portico,
);

beforeAll(async () => void (portico = await startPortico()));
afterEach(removeClusters, 120_000);
afterAll(() => portico.close());

async function newAgent() {
  const wanted = { name: 'agent', role: 'platform-engineer', permissions: ['kubernetes:push'] };
  const { data } = await portico.admin.post('auth/apikeys', wanted);
  const client = bearerClient(portico.url, data.key);
  const report = (cluster: string, objects: object[]) =>
    client.post(`kubernetes/clusters/${cluster}/snapshots`, buildSnapshot(objects, {}));
  return { id: data.id, client, report };
}
const namesIn = async (cluster: string) =>
  (await get(`kubernetes/workloads?cluster=${cluster}`)).map(({ name }) => name);
const ago = (ms: number) => new Date(portico.clock.now() - ms).toISOString();

describe('access', () => {
  test("an agent's key can push and do nothing else", async () => {
    const { client, report } = await newAgent();
    expect((await report('one', [workload('cart')])).status).toBe(202);
    const answers = await Promise.all([
      client.get('catalog/entities'),
      client.get('kubernetes/clusters'),
      client.delete('kubernetes/clusters/one'),
      client.post('environments', { name: 'x', type: 'sandbox' }),
    ]);
    expect(answers.map(({ status }) => status)).toEqual([403, 403, 403, 403]);
  });

  test('a developer cannot push, and another tenant sees nothing', async () => {
    await push('one', [workload('cart')]);
    const developer = await portico.clientAs('developer');
    expect((await developer.post('kubernetes/clusters/one/snapshots', { workloads: [] })).status).toBe(403);
    const stranger = await portico.clientAs('admin', { tenant: 'other' });
    expect((await stranger.get('kubernetes/workloads')).data).toEqual([]);
  });

  test('the first report and the removal of a cluster are audited', async () => {
    await push('audited', [workload('cart')]);
    await push('audited', [workload('cart', { ready: 1 })]);
    await removeClusters();
    const entries = await get('admin/audit?resource_type=cluster&resource_id=audited');
    expect(entries.map(({ action }) => action)).toEqual(['cluster.deleted', 'cluster.created']);
  });
});

test('a cluster whose agent gets a 401 turns stale and keeps its workloads, while the others carry on', async () => {
  const [good, locked] = [await newAgent(), await newAgent()];
  const objectsOf = (cluster: string) => [
    workload('cart', { ready: cluster === 'c' ? 0 : 3 }),
    workload(`only-${cluster}`),
  ];
  await locked.report('c', objectsOf('c'));
  await portico.admin.delete(`auth/apikeys/${locked.id}`);
  for (let round = 0; round < 4; round++) {
    portico.clock.advance(5 * MINUTE);
    for (const cluster of ['a', 'b']) await good.report(cluster, objectsOf(cluster));
    expect((await locked.report('c', objectsOf('c'))).status).toBe(401);
    await portico.settle();
  }
  const clusters = await get('kubernetes/clusters');
  expect(clusters.map(({ name, stale, workloads }) => [name, stale, workloads])).toEqual([
    ['a', false, 2],
    ['b', false, 2],
    ['c', true, 2],
  ]);
  expect(clusters[2].age_seconds).toBeGreaterThanOrEqual(20 * 60);
  expect(await runtime('cart')).toMatchObject({
    health: 'healthy',
    places: [{ stale: false }, { stale: false }, { cluster: 'c', stale: true, health: 'unhealthy' }],
  });
  expect((await provenance('only-c')).sources[0].stale).toBe(true);
  expect(await problems()).toEqual([expect.stringContaining('Cluster c has not reported since')]);

  expect((await good.report('c', objectsOf('c'))).data.result).toBe('unchanged');
  await portico.settle();
  expect((await provenance('only-c')).sources[0].stale).toBe(false);
  expect(await problems()).toEqual([]);
});

describe('order', () => {
  test('a late snapshot does not overwrite a newer one', async () => {
    await push('one', [workload('newer')], { observed_at: ago(MINUTE) });
    const late = await push('one', [workload('older')], { observed_at: ago(2 * MINUTE) });
    expect(late.data.result).toBe('superseded');
    expect(await namesIn('one')).toEqual(['newer']);
  });

  test('of snapshots that arrive together, the newest holds', async () => {
    await Promise.all(
      [3, 1, 4, 2].map((age) => push('one', [workload(`age-${age}`)], { observed_at: ago(age * MINUTE) })),
    );
    expect(await namesIn('one')).toEqual(['age-1']);
  });

  test('a clock that runs ahead does not shut out later snapshots', async () => {
    await push('one', [workload('first')], { observed_at: '2999-01-01T00:00:00Z' });
    await push('one', [workload('second')]);
    expect(await namesIn('one')).toEqual(['second']);
  });
});

describe('bad input', () => {
  const good = (name: string) => ({ kind: 'Deployment', namespace: 'apps', name, images: ['a:1'] });

  test('a malformed workload is reported and keeps its last good state, and the rest apply', async () => {
    await send('one', { workloads: [good('kept'), good('gone')] });
    const { status, data } = await send('one', {
      workloads: [{ ...good('kept'), images: 7 }, good('new'), good('new')],
    });
    expect([status, data.workloads]).toEqual([202, 1]);
    expect(data.skipped).toEqual([
      { workload: 'apps/Deployment/kept', reason: 'images must be array' },
      { workload: 'apps/Deployment/new', reason: expect.stringContaining('listed twice') },
    ]);
    expect(await namesIn('one')).toEqual(['kept', 'new']);
    expect((await get('kubernetes/clusters/one')).skipped_count).toBe(2);
    expect(await problems()).toContainEqual(expect.stringContaining('apps/Deployment/kept was skipped'));
  });

  test('while one cannot even be named, nothing is removed', async () => {
    await send('one', { workloads: [good('old')] });
    const { data } = await send('one', {
      workloads: [null, 'text', { kind: 'Deployment' }, good('../x'), good('new')],
    });
    expect(data.skipped_count).toBe(4);
    expect(data.skipped[3].reason).toBe('name is not a valid Kubernetes name');
    expect(await namesIn('one')).toEqual(['new', 'old']);
  });

  test('a partial snapshot removes nothing, and an empty one is refused unless it is meant', async () => {
    await push('one', [workload('old')]);
    await push('one', [workload('new')], { partial: true });
    expect((await push('one', [])).error.message).toMatch(/allow_empty/);
    expect(await namesIn('one')).toEqual(['new', 'old']);
    await push('one', [], { allow_empty: true });
    expect(await named('old')).toEqual([]);
  });

  test.each([
    ['a%20b', { workloads: [{}] }, 400, /cluster/],
    ['one', {}, 400, /workloads is required/],
    ['one', { workloads: [{}], observed_at: 'yesterday' }, 400, /observed_at/],
    ['one', { workloads: Array(20_001).fill(0) }, 413, /20000 workloads at most/],
  ])('a bad request for %s is refused', async (cluster, body, status, message) => {
    const answer = await send(cluster, body);
    expect([answer.status, answer.error.message]).toEqual([status, expect.stringMatching(message)]);
  });

  test('the server cuts annotations too', async () => {
    await send('one', {
      workloads: [{ ...good('wordy'), annotations: marked({ description: 'x'.repeat(50_000) }) }],
    });
    expect((await entity('wordy')).description).toHaveLength(1024);
  });
});

test(
  '5,000 workloads are applied in the background, and cost no entity write again',
  { timeout: 240_000 },
  async () => {
    const large = await startPortico();
    const tools = clusterTools(() => large);
    const objects = Array.from({ length: 5000 }, (_, at) =>
      workload(`app-${at}`, { namespace: `team-${at % 50}` }),
    );
    try {
      const { status, data } = await large.admin.post(
        'kubernetes/clusters/big/snapshots',
        buildSnapshot(objects, {}),
      );
      expect([status, data.result, data.workloads]).toEqual([202, 'accepted', 5000]);
      expect(tools.writesTo('entities')).toBeLessThan(5000);
      await large.settle();
      expect((await large.admin.get('catalog/entities')).body.pagination.total).toBe(5000);
      expect(await tools.get('kubernetes/clusters/big')).toMatchObject({
        applying: false,
        health: { healthy: 5000 },
      });

      const written = () => ['entities', 'kubernetes_places'].map(tools.writesTo);
      expect((await tools.push('big', objects.toReversed())).data.result).toBe('unchanged');
      expect(written()).toEqual([5000, 5000]);
      await tools.push(
        'big',
        objects.with(0, workload('app-0', { namespace: 'team-0', ready: 1, image: 'b:2' })),
      );
      expect(written()).toEqual([5000, 5001]);
    } finally {
      await large.close();
    }
  },
);
