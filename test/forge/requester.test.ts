import { afterAll, afterEach, beforeAll, expect, onTestFinished, test } from 'vitest';
import { startRun } from '../../shared/forge/start-run.ts';
import { HOUR } from '../../shared/platform/limits/units.ts';
import { apiClient, bearerClient } from '../support/client.ts';
import { json, onRepo, startForge, SUCCEEDED, textInputs, UNTRUSTED } from './support.ts';

const call = (id: string, rest = {}) => ({
  id,
  adapter: 'http',
  config: { url: `{{ .env.API }}/${id}` },
  ...rest,
});
const reviewed = (...steps) => ({
  inputs: textInputs('name'),
  approvalFlow: { required: true, auto_approve_after: 3600 },
  steps,
});
const register = { name: '${{ inputs.name }}', owner: 'payments', description: 'Changed' };

let forge, admin;
beforeAll(async () => {
  forge = await startForge();
  ({ admin } = forge);
  forge.github.createRepository('acme/production', { 'README.md': 'Live' });
  await forge.addMolds({
    reviewed: reviewed(call('ship')),
    patient: { steps: [call('first', { retry: { attempts: 2, delay: '1m' } }), call('second')] },
    brittle: { steps: [call('only')] },
    register: reviewed({ id: 'entity', action: 'catalog.entity.register', inputs: register }),
  });
  const overwrite = onRepo('file', 'github.file.create', { path: 'README.md', content: 'New' });
  await forge.addMolds({ overwrite: reviewed(overwrite) }, UNTRUSTED);
  await forge.fire('sync');
});
afterEach(() => forge.server.reset());
afterAll(() => forge?.close());

async function signInAs(name: string) {
  const client = await forge.person(name);
  const [{ id }] = (await admin.get(`admin/users?q=${name}@`)).data;
  const change = async (body) => expect((await admin.patch(`admin/users/${id}`, body)).status).toBe(200);
  onTestFinished(() => change({ assigned_role: null }));
  async function makeKey(rest = {}) {
    const { data } = await client.post('auth/apikeys', { name: 'CI', role: 'developer', ...rest });
    return { id: data.id, ...bearerClient(forge.url, data.key) };
  }
  return { ...client, id, change, makeKey };
}
const approve = (id: string) => admin.post(`forge/runs/${id}/approve`, {});
const readLastEvent = async (id: string) => (await forge.events(id)).at(-1).message;
const listCalls = () => forge.server.requests.map(({ url }) => url);
const refuseCalls = () => (forge.server.answer = (_request, response) => json(response, 503, {}));

test('deactivation cancels what waits for approval or for another attempt, and nobody else’s', async () => {
  const [hana, dev] = [await signInAs('hana.sato'), await signInAs('dev')];
  refuseCalls();
  const runs = [
    await forge.start(hana, 'reviewed'),
    await forge.start(await hana.makeKey(), 'reviewed'),
    await forge.start(hana, 'patient'),
  ];
  const other = await forge.start(dev, 'reviewed');
  await forge.settle();
  await hana.change({ active: false });
  expect((await approve(runs[0].id)).status).toBe(409);
  await hana.change({ active: true });
  await forge.settle();
  for (const { id } of runs) expect((await forge.get(id)).status).toBe('cancelled');
  expect(await readLastEvent(runs[1].id)).toBe('Its requester was deactivated, so the run was cancelled');
  expect((await admin.get(`admin/audit?resource_id=${runs[1].id}`)).data[0].action).toBe('run.cancelled');
  expect((await dev.post(`forge/runs/${other.id}/cancel`)).status).toBe(200);
  expect(listCalls()).toEqual(['/first']);
});

test('so does leaving the directory', async () => {
  const { id } = await forge.start(await signInAs('jonas.mueller'), 'reviewed');
  forge.okta.state.people.find(({ email }) => email.startsWith('jonas')).status = 'SUSPENDED';
  await forge.fire('sync');
  expect((await forge.get(id)).status).toBe('cancelled');
});

test('a run that a guest requested in another organization is cancelled too', async () => {
  const [owner, guest] = [await signInAs('admin'), await signInAs('amara.diallo')];
  const { id: tenant } = (await owner.post('admin/organizations', { name: 'Labs' })).data;
  await owner.post(`admin/organizations/${tenant}/members`, { user: guest.id });
  const inLabs = ({ headers }) => apiClient(forge.url, { ...headers, 'x-organization-id': tenant });
  const { actor } = forge.context();
  const requester = { ...actor, type: 'user', id: guest.id, userId: guest.id };
  const approval = { steps: [{ name: 'Review', approvers: [], required_count: 1 }] };
  const mold = {
    slug: 'built-in',
    title: 'Built in',
    version: '1',
    inputs: {},
    actions: [],
    steps: [],
    approval,
  };
  const { id } = await startRun(forge.context(tenant, requester), { mold });
  await guest.change({ active: false });
  await forge.settle();
  expect((await inLabs(owner).get(`forge/runs/${id}`)).data.status).toBe('cancelled');
});

test('nobody can approve or retry for someone who may no longer run molds', async () => {
  const dev = await signInAs('dev');
  refuseCalls();
  const [waiting, failed] = [await forge.start(dev, 'reviewed'), await forge.run(dev, 'brittle')];
  await dev.change({ assigned_role: 'viewer' });
  const refusal = {
    status: 409,
    error: { message: 'Devi Raman requested this run, and may no longer run molds' },
  };
  expect(await approve(waiting.id)).toMatchObject(refusal);
  expect(await admin.post(`forge/runs/${failed.id}/retry`, {})).toMatchObject(refusal);
  expect((await admin.post(`forge/runs/${waiting.id}/reject`, {})).status).toBe(200);
});

test('a run does not resume once its requester has lost the role', async () => {
  const dev = await signInAs('dev');
  refuseCalls();
  const { id } = await forge.start(dev, 'patient');
  await forge.settle();
  forge.server.reset();
  await dev.change({ assigned_role: 'viewer' });
  expect((await forge.ended(id)).status).toBe('cancelled');
  expect(listCalls()).toEqual([]);
});

test('an admin who has become a developer writes only where a developer may', async () => {
  const dev = await signInAs('dev');
  await dev.change({ assigned_role: 'admin' });
  const requesters = [dev, await dev.makeKey({ role: 'admin' })];
  const runs = await Promise.all(
    requesters.map((each) => forge.start(each, 'overwrite', { name: 'production' })),
  );
  await dev.change({ assigned_role: null });
  for (const { id } of runs) {
    await approve(id);
    expect((await forge.ended(id)).error).toContain('acme/production already exists');
  }
});

test('a run has the groups that its requester has when it starts', async () => {
  await admin.post('catalog/entities', { kind: 'service', name: 'ledger', owner_ref: 'payments' });
  const { id } = await forge.start(await signInAs('dev'), 'register', { name: 'ledger' });
  const person = forge.okta.state.people.find(({ email }) => email.startsWith('dev@'));
  person.groups = person.groups.map((group) => (group === 'payments' ? 'checkout' : group));
  await forge.fire('sync');
  await approve(id);
  expect((await forge.ended(id)).error).toContain('is owned by payments');
});

test('silence starts no run whose key was revoked or has expired', async () => {
  const dev = await signInAs('dev');
  const expires_at = new Date(forge.clock.now() + HOUR / 2).toISOString();
  const keys = [await dev.makeKey(), await dev.makeKey({ expires_at }), await dev.makeKey()];
  const [revoked, expired, sound] = await Promise.all(keys.map((key) => forge.start(key, 'reviewed')));
  await dev.delete(`auth/apikeys/${keys[0].id}`);
  forge.clock.advance(HOUR);
  expect(await forge.ended(sound.id)).toMatchObject(SUCCEEDED);
  for (const { id } of [revoked, expired])
    expect(await readLastEvent(id)).toBe('The API key CI requested this run, and may no longer run molds');
  expect(listCalls()).toEqual(['/ship']);
});
