import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { DEPLOYMENT_STATUSES } from '../../schemas/environments.ts';
import { clusterTools, workload } from '../kubernetes/support.ts';
import { cliEnv, portico as run } from '../support/cli.ts';
import { startPortico, type Portico } from '../support/portico.ts';

let portico: Portico;
const { get, push } = clusterTools(() => portico);

beforeAll(async () => {
  portico = await startPortico();
  for (const name of ['staging', 'production'])
    await portico.admin.post('environments', { name, type: name });
  for (const name of ['api', 'web', 'machine', 'piped']) {
    await portico.admin.post('catalog/entities', { kind: 'service', name, owner_ref: `${name}-team` });
  }
});
afterAll(() => portico.close());

const record = (component: string, version: string, rest = {}, client = portico.admin) =>
  client.post('deployments', { component, version, environment: 'production', ...rest });
const move = (id: string, status: string, client = portico.admin) =>
  client.patch(`deployments/${id}`, { status });
const history = async (component: string) =>
  (await get(`deployments?component=${component}`)).map(({ version, status }) => `${version} ${status}`);

describe('the status machine', () => {
  const ALLOWED = [
    'pending in_progress',
    'pending failed',
    'in_progress succeeded',
    'in_progress failed',
    'succeeded rolled_back',
    'failed rolled_back',
  ];
  test.each(DEPLOYMENT_STATUSES)('from %s, any other move is a 409 that changes nothing', async (from) => {
    for (const to of DEPLOYMENT_STATUSES) {
      const { id } = (await record('machine', 'v1', { status: from === 'rolled_back' ? 'succeeded' : from }))
        .data;
      await move(id, from);
      const isAllowed = from === to || ALLOWED.includes(`${from} ${to}`);
      const { status, error } = await move(id, to);
      expect([to, status, error?.code]).toEqual(
        isAllowed ? [to, 200, undefined] : [to, 409, 'INVALID_TRANSITION'],
      );
      expect((await get(`deployments/${id}`)).status).toBe(isAllowed ? to : from);
    }
  });

  test('of two endings at once, one wins, and each step is audited', async () => {
    const { data } = await record('machine', 'v2');
    expect(data).toMatchObject({ status: 'pending', finished_at: null });
    await move(data.id, 'in_progress');
    const answers = await Promise.all([move(data.id, 'succeeded'), move(data.id, 'failed')]);
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 409]);
    expect((await get(`deployments/${data.id}`)).finished_at).not.toBeNull();
    expect(await get(`admin/audit?resource_id=${data.id}`)).toHaveLength(3);
  });
});

test('the latest and the matrix follow failures and rollbacks', async () => {
  const first = await record('api', 'v1', { status: 'succeeded' });
  const second = await record('api', 'v2', { status: 'succeeded' });
  await record('api', 'v3', { status: 'failed' });
  await record('api', 'v4', { environment: 'staging' });
  const latest = await get('deployments/latest?component=service:api');
  expect(latest.map(({ environment, version }) => `${environment} ${version}`).sort()).toEqual([
    'production v3',
    'staging v4',
  ]);
  const cells = async () =>
    (await get('deployments/matrix?owner=api-team'))[0].cells.map((cell) => [
      cell.environment,
      cell.latest.version,
      cell.current?.version,
    ]);
  expect(await cells()).toEqual([
    ['staging', 'v4', undefined],
    ['production', 'v3', 'v2'],
  ]);
  await move(second.data.id, 'rolled_back');
  expect((await cells())[1]).toEqual(['production', 'v3', 'v1']);
  await move(first.data.id, 'rolled_back');
  expect((await cells())[1]).toEqual(['production', 'v3', undefined]);
  const page = await portico.admin.get('deployments?component=api&status=rolled_back&limit=1&offset=1');
  expect(page.body).toMatchObject({ data: [{ version: 'v1' }], pagination: { total: 2 } });
});

test('a developer records and changes only the deployments of their own components', async () => {
  const [owner, stranger] = await Promise.all(
    ['web-team', 'api-team'].map((team) => portico.clientAs('developer', { groups: [team] })),
  );
  const { status, data } = await record('web', 'v1', {}, owner);
  expect(status).toBe(201);
  expect((await record('web', 'v1', {}, stranger)).status).toBe(403);
  expect((await move(data.id, 'failed', stranger)).status).toBe(403);
  expect((await move(data.id, 'failed', await portico.clientAs('viewer'))).status).toBe(403);
  expect((await move(data.id, 'failed', owner)).status).toBe(200);
});

test('an idempotency key gives the first deployment again', async () => {
  const [first, again] = await Promise.all(
    [1, 2].map(() => record('web', 'v7', { idempotency_key: 'run-7' })),
  );
  expect(again.data.id).toBe(first.data.id);
  expect((await record('web', 'v8', { idempotency_key: 'run-7' })).status).toBe(409);
});

test('an unknown component, environment or deployment is named in a 404', async () => {
  expect((await record('nobody', 'v1')).error.message).toBe('Component nobody was not found');
  expect((await record('web', 'v1', { environment: 'stagin' })).error.message).toMatch(
    /did you mean "staging"/,
  );
  expect((await move('nothing', 'failed')).status).toBe(404);
});

test('a renamed environment shows in its deployments, and a deleted one leaves them in the history', async () => {
  await portico.admin.post('environments', { name: 'trial', type: 'sandbox' });
  const { id } = (await record('web', 'v9', { environment: 'trial' })).data;
  await portico.admin.patch('environments/trial', { name: 'pilot' });
  expect((await get(`deployments/${id}`)).environment).toBe('pilot');
  await portico.admin.delete('environments/pilot');
  expect(await history('web')).toContain('v9 pending');
  expect((await get('deployments/latest?component=web')).map(({ environment }) => environment)).toEqual([
    'production',
  ]);
});

describe('from snapshots', () => {
  const report = (name: string, tag: string, status = {}, cluster = name) =>
    push(cluster, [workload(name, { image: `registry.example.com:5000/${name}:${tag}`, status })], {
      environment: 'production',
    });
  const rolling = { updatedReplicas: 1 };
  const stuck = { ...rolling, conditions: [{ type: 'Progressing', reason: 'ProgressDeadlineExceeded' }] };

  test('a new image is a deployment that follows its rollout', async () => {
    await report('cart', 'v1');
    expect(await history('cart')).toEqual([]);
    await report('cart', 'v2', rolling);
    expect(await get('deployments?component=cart')).toMatchObject([
      { version: 'v2', status: 'in_progress', source: 'kubernetes', deployed_by: 'cluster cart' },
    ]);
    await report('cart', 'v2', { updatedReplicas: 2, readyReplicas: 2, availableReplicas: 2 });
    await report('cart', 'v2');
    await report('cart', 'v3', rolling);
    await report('cart', 'v3', stuck);
    await report('cart', 'v4', rolling);
    await report('cart', 'v5');
    expect(await history('cart')).toEqual(['v5 succeeded', 'v4 failed', 'v3 failed', 'v2 succeeded']);
  });

  test('one that a pipeline or another cluster has told of is not recorded twice', async () => {
    for (const tag of ['v1', 'v2'])
      for (const cluster of ['eu', 'us']) await report('till', tag, {}, cluster);
    await record('till', 'v3', { status: 'in_progress' });
    await report('till', 'v3', {}, 'eu');
    expect(await history('till')).toEqual(['v3 in_progress', 'v2 succeeded']);
  });
});

test(
  'a pipeline records, finishes and lists a deployment with the command',
  { timeout: 180_000 },
  async () => {
    const env = cliEnv(await portico.clientAs('developer', { groups: ['piped-team'] }));
    const deployment = (...args: string[]) => run(['deployment', ...args], { env });
    const id = (
      await deployment('record', 'piped', '1.10', '-e', 'staging', '--status', 'in_progress')
    ).stdout.trim();
    expect((await deployment('update', id, '--status', 'succeeded')).stdout).toBe(
      'service:default/piped 1.10 in staging: succeeded\n',
    );
    const [wrong, listed] = await Promise.all([
      deployment('update', id, '--status', 'pending'),
      deployment('list', 'piped', '--latest'),
    ]);
    expect(wrong).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('succeeded cannot become pending'),
    });
    expect(listed.stdout).toMatch(/piped +staging +1\.10 +succeeded/);
  },
);
