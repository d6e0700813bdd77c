import { generateKeyPairSync } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { startOktaStandIn } from '../../demo/okta/index.ts';
import { fetchDirectoryGroups } from '../../shared/people/directory-groups.ts';
import { getOktaOrigin } from '../../shared/platform/okta/transport.ts';
import { startWithProvider } from '../access/scripted-provider.ts';
import { bearerClient } from '../support/client.ts';
import { attemptSignIn, signIn } from '../support/sign-in.ts';
import { MINUTE, startPeople, withPeopleHelpers } from './support.ts';

describe('with an API token', () => {
  let site, state;
  beforeAll(async () => {
    site = await startPeople();
    ({ state } = site.okta);
    state.largestPage = 10;
  });
  afterAll(() => site?.close());
  const headcount = async () => (await site.admin.get('users')).body.pagination.total;

  test('a first sign-in fetches that person alone, ahead of any full sync', async () => {
    site.inOkta('dev').groups.push('security-champions');
    const dev = await signIn(site.url, 'dev@acme.example');
    await site.settle();
    expect(state.requests).toEqual(['/api/v1/users/00uacme0003', '/api/v1/users/00uacme0003/groups']);
    expect((await dev.get('me')).data.groups).toContain('security-champions');
    expect(await headcount()).toBe(1);
  });

  test('the schedule reads every page, and a 429 pauses it where it is', async () => {
    state.requests.length = 0;
    state.faults.push({ path: /^\/api\/v1\/users\?.*after/, status: 429, skip: 1 });
    await site.fire('sync');
    expect(await headcount()).toBe(1);
    site.clock.advance(2 * MINUTE);
    await expect.poll(() => site.statusOf('directory')).toMatchObject({ state: 'succeeded', people: 24 });
    expect(state.requests.filter((path) => path.startsWith('/api/v1/users?'))).toHaveLength(4);
    expect((await site.admin.get('admin/directory')).data).toMatchObject({ people: 24, groups: 13 });
    expect(site.writesTo('entities')).toBe(0);
  });

  test.each([
    ['the users', /^\/api\/v1\/users\?.*after/, 403, 'You do not have permission'],
    ["a group's members", /^\/api\/v1\/groups\/\w+\/users/, 401, 'Invalid token provided'],
    ['the groups', /^\/api\/v1\/groups\?/, 404, 'Check directory.domain'],
  ])('a failure while reading %s changes nobody, and is shown', async (_what, path, status, words) => {
    const person = site.inOkta('ben.carter');
    person.status = 'DEPROVISIONED';
    state.faults.push({ path, status });
    const writes = site.writesTo('people');
    await site.sync();
    delete person.status;
    expect(await site.statusOf('directory')).toMatchObject({
      state: 'failed',
      message: expect.stringContaining(words),
    });
    expect([site.writesTo('people'), await headcount()]).toEqual([writes, 24]);
  });

  test.each(['DEPROVISIONED', 'SUSPENDED'])(
    'someone %s loses their login and keys until they return',
    async (status) => {
      const dev = await signIn(site.url, 'dev@acme.example');
      const { key } = (await dev.post('auth/apikeys', { name: 'laptop', role: 'developer' })).data;
      site.inOkta('dev').status = status;
      await site.sync();
      for (const client of [dev, bearerClient(site.url, key)]) {
        expect((await client.post('teams', { name: 'x' })).status).toBe(401);
      }
      expect((await attemptSignIn(site.url, 'dev@acme.example')).error).toBe('ACCOUNT_DEACTIVATED');
      expect((await site.admin.get('users/dev@acme.example')).status).toBe(404);

      site.inOkta('dev').status = 'LOCKED_OUT';
      await site.sync();
      expect((await attemptSignIn(site.url, 'dev@acme.example')).error).toBeUndefined();
      expect((await bearerClient(site.url, key).post('teams', { name: 'x' })).status).toBe(401);
    },
  );

  test('leaving a group in Okta takes it from someone who is signed in', async () => {
    const lead = await signIn(site.url, 'lead@acme.example');
    await site.settle();
    const person = site.inOkta('lead');
    person.groups = person.groups.filter((group) => group !== 'platform-leads');
    await site.sync();
    expect((await lead.get('me')).data.role).toBe('developer');
  });

  test('a group that someone had only between two syncs does not stay with their key', async () => {
    const atProvider = site.identity.people.find(({ email }) => email === 'hana.sato@acme.example');
    await signIn(site.url, atProvider.email);
    await site.settle();
    atProvider.groups.push('portico-admins', 'not-in-okta');
    const hana = await signIn(site.url, atProvider.email);
    const { key } = (await hana.post('auth/apikeys', { name: 'on call', role: 'admin' })).data;
    await site.sync();
    const { role, groups } = (await bearerClient(site.url, key).get('me')).data;
    expect([role, groups.includes('not-in-okta')]).toEqual(['developer', true]);
  });

  test('a sync that is held gives back no group that the provider has taken away', async () => {
    const atProvider = site.identity.people.find(({ email }) => email === 'admin@acme.example');
    await signIn(site.url, atProvider.email);
    await site.sync();
    atProvider.groups = atProvider.groups.filter((group) => group !== 'portico-admins');
    const former = await signIn(site.url, atProvider.email);
    const hidden = state.people.splice(12);
    await site.sync();
    state.people.push(...hidden);
    expect((await site.statusOf('directory')).state).toBe('held');
    expect((await former.get('me')).data.groups).not.toContain('portico-admins');
  });

  test('what was recorded under an old address follows its person, and not the address', async () => {
    await site.admin.put('admin/directory/links/tom.becker@acme.example', { github_username: 'tom' });
    await site.upload('devices', 'email,serial\ntom.becker@acme.example,T1');
    const person = site.inOkta('tom.becker');
    person.email = 'Tom.Meyer@acme.example';
    await site.sync();
    expect((await site.admin.get('users/tom.meyer@acme.example')).data).toMatchObject({
      github_username: 'tom',
      devices: [{ serial: 'T1' }],
    });

    await site.admin.put('admin/directory/links/tom.meyer@acme.example', { github_username: 'tom' });
    site.clock.advance(MINUTE);
    person.id = '00uanother';
    await site.sync();
    expect((await site.admin.get('users/tom.meyer@acme.example')).data.github_username).toBeNull();
  });

  test('a directory that has shrunk a lot waits for an admin, who confirms only that many', async () => {
    state.people.splice(12);
    await site.sync();
    expect(await site.statusOf('directory')).toMatchObject({ state: 'held', held_deactivations: 12 });
    state.people.splice(11);
    await site.sync({ confirm_deactivations: true });
    expect(await headcount()).toBe(24);
    await site.sync({ confirm_deactivations: true });
    expect(await headcount()).toBe(11);
    expect((await site.admin.get('admin/audit?action=directory.sync_requested')).data[0].after).toEqual({
      confirmed_deactivations: 13,
    });
  });

  test.each([
    [undefined, true, 'may read users and groups'],
    [401, false, '401: Invalid token provided (E0000011). Check directory.api_token'],
    [429, false, 'rate limit'],
    [200, false, 'not that of an Okta API'],
  ])('Test connection reports an answer of %s', async (status, ok, words) => {
    if (status) state.faults.push({ path: /groups/, status });
    expect((await site.admin.post('admin/directory/test')).data).toEqual({
      ok,
      message: expect.stringContaining(words),
    });
    expect(JSON.stringify(site.logs)).not.toContain(site.okta.tokens.apiToken);
  });

  test("a sign-in that brings no groups gets Okta's, or the last sync's while Okta is down", async () => {
    const ask = async (sub, more = {}) =>
      (await fetchDirectoryGroups(site.context(), { sub, email: 'Viewer@acme.example', ...more }))?.groups;
    const groups = ['everyone', 'lunch-and-learn'];
    expect(await ask('00uacme0004')).toEqual(groups);
    expect(await ask('elsewhere', { email_verified: true })).toEqual(groups);
    expect(await ask('admin', { email_verified: false })).toBeUndefined();
    state.faults.push({ path: /users/, times: 2 });
    expect(await ask('00uacme0004')).toEqual(groups);
    await expect(ask('unknown')).rejects.toThrow('500');
  });
});

test("another provider's people are matched by address, unless it is unverified", async () => {
  const okta = await startOktaStandIn();
  const { portico, arrive, close } = await startWithProvider({}, okta.settings);
  onTestFinished(() => Promise.all([close(), okta.close()]).then());
  Object.assign(portico.secrets, okta.secrets);
  const site = withPeopleHelpers({ ...portico, okta });
  const real = await arrive({ email: 'DEV@acme.example', email_verified: true });
  const unverified = await arrive({ email: 'dev@acme.example', email_verified: false });
  const guest = await arrive();
  await site.upload('devices', 'email,serial\ndev@acme.example,D1');
  await site.sync();
  expect((await real.client.get('me')).data.groups).toContain('payments');
  expect((await real.client.get('profile')).data.devices).toHaveLength(1);
  for (const { client } of [unverified, guest]) {
    expect((await client.get('me')).data.groups).toEqual(['staff']);
    expect((await client.get('profile')).data.devices).toEqual([]);
  }

  site.inOkta('dev').email = 'devi@acme.example';
  await site.sync();
  expect((await real.client.get('me')).data.groups).toEqual(['staff']);
  site.inOkta('devi').status = 'DEPROVISIONED';
  await site.sync();
  expect((await real.client.get('me')).status).toBe(401);
});

test.each([
  ['DPoP and a JSON Web Key', true, (key) => JSON.stringify(key.export({ format: 'jwk' }))],
  ['bearer tokens and a PEM key', false, (key) => key.export({ format: 'pem', type: 'pkcs8' })],
])('a service app works with %s', async (_name, dpop, write) => {
  const { publicKey, privateKey } = dpop
    ? generateKeyPairSync('rsa', { modulusLength: 2048 })
    : generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const site = await startPeople({
    configure(settings, { okta }, secrets) {
      okta.tokens.app = { clientId: '0oaportico', publicKey, dpop };
      Object.assign(settings.directory, { service_app: { client_id: '0oaportico' }, groups: ['PLATFORM*'] });
      secrets.okta_private_key = write(privateKey);
      delete secrets.okta_api_token;
    },
  });
  onTestFinished(site.close);
  const { tokens } = site.okta;
  await site.sync();
  expect((await site.admin.get('admin/directory')).data).toMatchObject({ people: 24, groups: 2 });
  expect([...tokens.issued.values()]).toEqual([dpop ? expect.any(String) : null]);

  tokens.issued.clear();
  expect((await site.admin.post('admin/directory/test')).data.ok).toBe(true);
  tokens.issued.clear();
  tokens.app.clientId = 'another';
  expect((await site.admin.post('admin/directory/test')).data.message).toContain('invalid_client');
});

test('the domain is taken as people copy it, and never over plain http', () => {
  const origin = (domain) =>
    getOktaOrigin({ domain, provider: 'okta', api_token: {}, max_deactivation_percent: 0 });
  for (const domain of [
    'acme.okta.com',
    'https://acme.okta.com/',
    'https://acme-admin.okta.com/admin/users',
  ]) {
    expect(origin(domain)).toBe('https://acme.okta.com');
  }
  expect(() => origin('http://acme.example')).toThrow('directory.domain');
});
