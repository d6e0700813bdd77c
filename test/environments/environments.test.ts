import { afterAll, beforeAll, expect, test } from 'vitest';
import { guessEnvironmentType } from '../../shared/environments/environment-list.ts';
import { clusterTools, workload } from '../kubernetes/support.ts';
import { startPortico, type Portico } from '../support/portico.ts';

let portico: Portico;
const { get, push } = clusterTools(() => portico);
beforeAll(async () => void (portico = await startPortico()));
afterAll(() => portico.close());

const create = (body: object) => portico.admin.post('environments', { type: 'sandbox', ...body });

test('environments are created, listed in order, changed and deleted, with an audit entry each time', async () => {
  const { status, data } = await create({ name: 'live', type: 'production', metadata: { region: 'eu' } });
  expect([status, data.metadata]).toEqual([201, { region: 'eu' }]);
  await create({ name: 'last' });
  await create({ name: 'first', order: 0 });
  expect((await get('environments')).map(({ name }) => name)).toEqual(['first', 'live', 'last']);

  await portico.admin.patch('environments/LIVE', { name: 'production', order: 99 });
  expect(await get(`environments/${data.id}`)).toMatchObject({
    name: 'production',
    type: 'production',
    order: 99,
  });
  expect((await portico.admin.delete(`environments/${data.id}`)).status).toBe(204);
  expect((await portico.admin.get('environments/production')).status).toBe(404);
  expect((await get(`admin/audit?resource_id=${data.id}`)).map(({ action }) => action)).toEqual([
    'environment.deleted',
    'environment.updated',
    'environment.created',
  ]);
});

test('names are unique without case, also under a race and a rename', async () => {
  const answers = await Promise.all(['qa', 'QA', 'Qa'].map((name) => create({ name })));
  expect(answers.map(({ status }) => status).sort()).toEqual([201, 409, 409]);
  await create({ name: 'other' });
  expect((await portico.admin.patch('environments/other', { name: 'qa' })).status).toBe(409);
});

test.each([
  [{ name: 'a b' }, /name/],
  [{ name: 'x', type: 'prodution' }, /did you mean "production"/],
  [{ name: 'x', order: -1 }, /order/],
  [{ name: 'x', metadata: { text: 'x'.repeat(5000) } }, /metadata must be at most/],
])('bad input %# is refused', async (body, message) => {
  const { status, error } = await create(body);
  expect([status, error.message]).toEqual([400, expect.stringMatching(message)]);
});

test('a developer reads environments and cannot change them', async () => {
  const developer = await portico.clientAs('developer');
  expect((await developer.get('environments')).status).toBe(200);
  expect((await developer.post('environments', { name: 'mine', type: 'sandbox' })).status).toBe(403);
});

test('the environment that a cluster names is created, and stays while the cluster reports to it', async () => {
  await push('eu', [workload('cart')], { environment: 'prod-eu' });
  expect((await get('environments/prod-eu')).type).toBe('production');
  expect((await portico.admin.delete('environments/prod-eu')).error.message).toMatch(/Cluster eu reports to/);
  expect((await portico.admin.patch('environments/prod-eu', { name: 'x' })).status).toBe(409);
  await portico.admin.delete('kubernetes/clusters/eu');
  expect((await portico.admin.delete('environments/prod-eu')).status).toBe(204);
});

test('a cluster that names none joins the environment of its own name, once there is one', async () => {
  await push('edge', [workload('proxy')]);
  const column = async () =>
    (await get('deployments/matrix?q=proxy'))[0].cells.map(({ environment }) => environment);
  expect(await column()).toEqual([null]);
  await create({ name: 'edge' });
  await portico.settle();
  expect(await column()).toEqual(['edge']);
});

test.each([
  ['prod-eu1', 'production'],
  ['pre-prod', 'staging'],
  ['gke_dev', 'development'],
  ['products', undefined],
])('the name %s suggests %s', (name, type) => expect(guessEnvironmentType(name)).toBe(type));
