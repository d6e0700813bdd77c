import { expect, onTestFinished, test } from 'vitest';
import { parseConfig } from '../../shared/platform/config/load.ts';
import { MINUTE } from '../../shared/platform/limits/units.ts';
import { bearerClient } from '../support/client.ts';
import { startWithProvider } from './scripted-provider.ts';

async function startSite(auth) {
  const site = await startWithProvider({ default_role: 'developer', role_mappings: {}, ...auth });
  onTestFinished(site.close);
  const makeKey = async ({ client }) =>
    bearerClient(
      site.portico.url,
      (await client.post('auth/apikeys', { name: 'CI', role: 'viewer' })).data.key,
    );
  return { ...site, makeKey };
}

test('allowed_domains takes a trusted address in that very domain, and records no stranger', async () => {
  const { portico, arrive } = await startSite({ allowed_domains: ['Corp.example'] });
  expect((await arrive({ email: 'Pat@CORP.example' })).error).toBeUndefined();
  for (const [claims, code] of [
    [{ email: 'pat@other.example', groups: ['admins'] }, 'ACCOUNT_NOT_ALLOWED'],
    [{ email: 'pat@notcorp.example' }, 'ACCOUNT_NOT_ALLOWED'],
    [{ email: 'pat@sub.corp.example' }, 'ACCOUNT_NOT_ALLOWED'],
    [{ email: 'pat@corp.example@other.example' }, 'ACCOUNT_NOT_ALLOWED'],
    [{ email_verified: false }, 'EMAIL_NOT_VERIFIED'],
    [{ email: undefined, preferred_username: 'pat@corp.example' }, 'EMAIL_NOT_VERIFIED'],
  ] as const) {
    const { sub, error } = await arrive(claims);
    expect([error, (await portico.admin.get(`admin/users/${sub}`)).status]).toEqual([code, 404]);
  }
});

test('a new allowed_domains stops the logins and keys of those who came in before', async () => {
  const { portico, arrive, makeKey } = await startSite({});
  const people = [await arrive(), await arrive({ email: 'pat@other.example', groups: ['admins'] })];
  const clients = [...people.map(({ client }) => client), ...(await Promise.all(people.map(makeKey)))];
  portico.platform.config.auth.allowed_domains.push('corp.example');
  portico.clock.advance(MINUTE);
  const answers = await Promise.all(clients.map((client) => client.get('me')));
  expect(answers.map(({ status }) => status)).toEqual([200, 401, 200, 401]);
});

test('required_claims needs each claim, from the token or from userinfo', async () => {
  const required_claims = { hd: ['a.example', 'b.example'], amr: 'mfa', 'staff.level': 2 };
  const { portico, arrive } = await startSite({ required_claims });
  const good = { hd: 'b.example', amr: ['pwd', 'mfa'], staff: { level: 2 } };
  expect((await arrive(good)).error).toBeUndefined();
  expect((await arrive({}, { userinfo: good })).error).toBeUndefined();
  for (const bad of [{ hd: undefined }, { hd: 'c.example' }, { amr: ['pwd'] }, { amr: [] }, { staff: 2 }])
    expect((await arrive({ ...good, ...bad })).error).toBe('ACCOUNT_NOT_ALLOWED');
  expect((await arrive({ ...good, hd: 'c.example' }, { userinfo: good })).error).toBe('ACCOUNT_NOT_ALLOWED');
  expect(JSON.stringify(portico.logs)).toContain('auth.required_claims.amr');
});

test.each([
  [{ required_claims: { hd: 'corp.example' } }, { hd: undefined }],
  [{ allowed_domains: ['corp.example'] }, { email: 'pat@other.example' }],
  [{ require_verified_email: true }, { email_verified: false }],
])(
  'under %j, someone who stops passing loses their login, and their keys until they pass',
  async (auth, change) => {
    const { portico, arrive, makeKey } = await startSite(auth);
    const person = await arrive({ hd: 'corp.example' });
    const key = await makeKey(person);
    Object.assign(person.token, change);
    portico.clock.advance(16 * MINUTE);
    expect([(await person.client.get('me')).status, (await key.get('me')).status]).toEqual([401, 401]);
    const { data } = await portico.admin.get(`admin/audit?action=user.updated&resource_id=${person.sub}`);
    expect(data).toMatchObject([{ after: { refused: true } }]);
    await arrive({ sub: person.sub, hd: 'corp.example' });
    expect((await key.get('me')).status).toBe(200);
  },
);

test('an outage of userinfo is not taken for a missing claim', async () => {
  const { portico, provider, arrive } = await startSite({ required_claims: { hd: 'corp.example' } });
  const { client } = await arrive({}, { userinfo: { hd: 'corp.example' } });
  provider.down.add('/userinfo');
  portico.clock.advance(16 * MINUTE);
  expect((await client.get('me')).status).toBe(200);
});

test("authorization_params are sent, and cannot replace Portico's own", async () => {
  const { provider, arrive } = await startSite({ authorization_params: { max_age: 3600, login_hint: 'x' } });
  expect((await arrive()).error).toBeUndefined();
  expect(provider.authorizations[0].get('max_age')).toBe('3600');
  for (const name of ['redirect_uri', 'state', 'scope', 'response_mode']) {
    const auth = { issuer: provider.url, client_id: 'a', authorization_params: { [name]: 'x' } };
    expect(() => parseConfig({ public_url: provider.url, auth })).toThrow(
      `auth.authorization_params.${name}`,
    );
  }
});

const examine = async ({ portico }, name: string) =>
  (await portico.admin.post('admin/doctor')).data.checks.find((check) => check.name === name);

test.each([
  ['warning', {}],
  ['ok', { default_role: undefined }],
  ['ok', { allowed_domains: ['corp.example'] }],
  ['ok', { required_claims: { hd: 'corp.example' } }],
])('the doctor says %s of default_role with %j', async (status, auth) => {
  expect(await examine(await startSite(auth), 'admission')).toMatchObject({ status });
});

test('the doctor names the addresses that are not trusted, each with its remedy', async () => {
  const site = await startSite({});
  await site.arrive();
  expect((await examine(site, 'addresses')).status).toBe('ok');
  await site.arrive({ email: 'silent@corp.example', email_verified: undefined });
  await site.arrive({ email: 'denied@corp.example', email_verified: false });
  expect(await examine(site, 'addresses')).toMatchObject({
    status: 'warning',
    message: expect.stringMatching(
      /2 people.*silent@.*auth\.trusted_email_domains.*denied@.*auth\.email_claim/,
    ),
  });
});

test.each([
  [false, '/'],
  [true, '/?signed_out'],
])(
  'with auto_redirect %s and no sign-out page at the provider, logout leads to %s',
  async (auto_redirect, to) => {
    const { portico, arrive } = await startSite({ auto_redirect });
    expect((await portico.anonymous.get('auth/options')).data).toEqual({ auto_redirect });
    expect((await (await arrive()).client.post('auth/logout')).data.redirect_url).toBe(to);
  },
);

test('the doctor warns that a username is no longer a group', async () => {
  const { message } = await examine(await startSite({ groups_claim: 'preferred_username' }), 'addresses');
  expect(message).toContain('auth.groups_claim is preferred_username');
});
