import { SignJWT, UnsecuredJWT } from 'jose';
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { MINUTE } from '../../shared/platform/limits/units.ts';
import { apiClient } from '../support/client.ts';
import { startPortico } from '../support/portico.ts';
import { attemptSignIn, cookieBrowser, loginUrl } from '../support/sign-in.ts';
import { startOtherInstance } from './other-instance.ts';
import { CLIENT_SECRET, newKey, startWithProvider, type Scripted } from './scripted-provider.ts';

let site: Scripted;
beforeAll(async () => void (site = await startWithProvider()));
afterEach(() => site.provider.down.clear());
afterAll(() => site.close());

async function ownSite(auth, otherSettings = {}) {
  const own = await startWithProvider(auth, otherSettings);
  onTestFinished(own.close);
  return own;
}
const me = async ({ client }) => (await client.get('me')).data;
const THIN = { email: undefined, name: undefined, groups: undefined };

describe('claim shapes', () => {
  test("Okta's thin ID token is filled from userinfo", async () => {
    const userinfo = {
      email: 'Pat.Doe@Corp.example',
      given_name: 'Pat',
      family_name: 'Doe',
      groups: ['Everyone', 'Engineers'],
    };
    expect(await me(await site.arrive({ ...THIN, sub: '00u1abcd2EFGH3ijk4x7' }, { userinfo }))).toMatchObject(
      {
        id: '00u1abcd2EFGH3ijk4x7',
        name: 'Pat Doe',
        email: 'pat.doe@corp.example',
        groups: ['Engineers', 'Everyone'],
        role: 'developer',
      },
    );
  });

  test('Entra gives group ids, and the address as preferred_username', async () => {
    const group = '93e8f556-8661-4955-87b6-890bc043c30f';
    await site.portico.admin.put('admin/role-mappings', { group, role: 'platform-engineer' });
    const person = await site.arrive({
      email: undefined,
      preferred_username: 'pat@corp.example',
      groups: [group],
    });
    expect(await me(person)).toMatchObject({ email: 'pat@corp.example', role: 'platform-engineer' });
  });

  test("Entra's overage is not taken for having no groups", async () => {
    const { sub, client } = await site.arrive({ groups: ['admins'] });
    const overage = { sub, groups: undefined, _claim_names: { groups: 'src1' } };
    expect((await site.arrive(overage)).error).toBe('GROUPS_CLAIM_MISSING');
    expect((await me({ client })).role).toBe('admin');
  });

  test("Authentik's unverified addresses pass, unless verification is required", async () => {
    expect((await me(await site.arrive({ email_verified: false }))).role).toBe('viewer');
    const strict = await ownSite({ require_verified_email: true });
    expect((await strict.arrive({ email_verified: false })).error).toBe('EMAIL_NOT_VERIFIED');
    expect((await strict.arrive({ email_verified: true })).error).toBeUndefined();
  });

  test.each([
    [
      'Zitadel',
      'urn:zitadel:iam:org:project:roles',
      { 'urn:zitadel:iam:org:project:roles': { engineers: { 2019: 'corp.example' } } },
    ],
    ['Keycloak', 'realm_access.roles', { realm_access: { roles: ['engineers'] } }],
    [
      'a namespaced claim with one group',
      'https://corp.example/groups',
      { 'https://corp.example/groups': 'engineers' },
    ],
  ])('%s works by groups_claim', async (_provider, groups_claim, claims) => {
    const { arrive } = await ownSite({ groups_claim });
    expect(await me(await arrive(claims))).toMatchObject({ groups: ['engineers'], role: 'developer' });
  });

  test('outside Keycloak, a slash is part of a name', async () => {
    expect((await site.arrive({ groups: ['/admins'] })).error).toBe('NO_ROLES');
  });

  test('a person is their sub, whatever becomes of their address', async () => {
    const { sub } = await site.arrive({ email: 'maiden@corp.example' });
    await site.portico.admin.patch(`admin/users/${sub}`, { assigned_role: 'admin' });
    expect(await me(await site.arrive({ sub, email: 'married@corp.example' }))).toMatchObject({
      id: sub,
      role: 'admin',
    });
    expect((await me(await site.arrive({ email: 'married@corp.example' }))).role).toBe('viewer');
  });

  test('default_role lets in people with no groups claim', async () => {
    const { arrive } = await ownSite({ default_role: 'viewer' });
    expect((await me(await arrive({ groups: undefined }))).role).toBe('viewer');
  });
});

describe('refusals', () => {
  const withSecret = (claims) =>
    new SignJWT(claims).setProtectedHeader({ alg: 'HS256' }).sign(Buffer.from(CLIENT_SECRET));

  test.each([
    ['issuer', { iss: 'https://elsewhere.example' }, undefined],
    ['audience', { aud: 'another-app' }, undefined],
    ['nonce', { nonce: 'another' }, undefined],
    ['missing nonce', { nonce: undefined }, undefined],
    ['expiry', { exp: Math.floor(Date.now() / 1000) - 300 }, undefined],
    ['algorithm none', {}, (claims) => new UnsecuredJWT(claims).encode()],
    ['algorithm HS256', {}, withSecret],
    ['signature', {}, async (claims) => (await newKey(site.provider.key.kid)).sign(claims)],
  ])('a token with a wrong %s', async (_fault, claims, sign) => {
    const { sub, error, client } = await site.arrive(claims, { sign });
    expect(error).toBe('INVALID_TOKEN');
    expect((await client.get('me')).status).toBe(401);
    expect((await site.portico.admin.get(`admin/users/${sub}`)).status).toBe(404);
  });

  test('userinfo about someone else', async () => {
    const { error } = await site.arrive(THIN, { userinfo: { sub: 'other', groups: ['admins'] } });
    expect(error).toBe('PROVIDER_ERROR');
  });

  test('a callback works once, even when sent many times at once', async () => {
    const { url } = site.portico;
    const browser = cookieBrowser();
    const { sub } = await site.arrive();
    const callback = new URL(
      await browser.followUntil(loginUrl(url, sub), ({ pathname }) => pathname.endsWith('/callback')),
    );
    const replay = () =>
      apiClient(url, { cookie: browser.cookieFor(url) }).get(callback.pathname + callback.search);
    const places = (await Promise.all(Array.from({ length: 5 }, replay))).map(
      ({ headers }) => headers.get('location').split('&')[0],
    );
    expect(places.sort()).toEqual(['/', ...Array(4).fill('/auth-error?code=INVALID_STATE')]);
  });

  test('GROUPS_CLAIM_MISSING, and the groups from before no longer count', async () => {
    const { sub, client } = await site.arrive({ groups: ['admins'] });
    expect((await site.arrive({ sub, groups: undefined })).error).toBe('GROUPS_CLAIM_MISSING');
    expect((await client.get('me')).status).toBe(401);
  });

  test.each([[['contractors']], [[]]])(
    'NO_ROLES for the groups %j, until an admin gives one',
    async (groups) => {
      const { sub, error, landed } = await site.arrive({ groups });
      expect(error).toBe('NO_ROLES');
      const line = site.portico.logs.find(
        ({ request_id }) => request_id === landed.searchParams.get('request_id'),
      );
      expect(line).toMatchObject({
        code: 'NO_ROLES',
        address: '127.0.0.1',
        reason: expect.stringContaining(sub),
      });
      await site.portico.admin.patch(`admin/users/${sub}`, { assigned_role: 'developer' });
      expect((await me(await site.arrive({ sub, groups }))).role).toBe('developer');
    },
  );

  test('ACCESS_DENIED when the provider says no', async () => {
    expect((await attemptSignIn(site.portico.url, 'unassigned')).error).toBe('ACCESS_DENIED');
  });

  test('INVALID_CLIENT until the secret is the new one, with no restart', async () => {
    site.provider.secret = 'rotated';
    expect((await site.arrive()).error).toBe('INVALID_CLIENT');
    site.portico.secrets.oidc_client_secret = 'rotated';
    site.portico.clock.advance(MINUTE);
    expect((await site.arrive()).error).toBeUndefined();
  });

  test('INVALID_DOMAIN while the provider cannot be found, and JWKS_UNAVAILABLE while its keys cannot', async () => {
    const { arrive, provider } = await ownSite({});
    for (const [path, code] of [
      ['/.well-known/openid-configuration', 'INVALID_DOMAIN'],
      ['/keys', 'JWKS_UNAVAILABLE'],
      ['/token', 'PROVIDER_ERROR'],
    ]) {
      provider.down = new Set([path]);
      expect((await arrive()).error).toBe(code);
    }
    provider.down.clear();
    expect((await arrive()).error).toBeUndefined();
  });

  test('INVALID_DOMAIN when the token endpoint cannot be reached', async () => {
    const { portico, provider, arrive } = await ownSite({});
    const browser = cookieBrowser();
    const start = loginUrl(portico.url, (await arrive()).sub);
    const callback = await browser.followUntil(start, ({ pathname }) => pathname.endsWith('/callback'));
    await provider.close();
    expect((await browser.visit(callback)).next).toContain('code=INVALID_DOMAIN');
  });

  test('NOT_CONFIGURED without an auth section', async () => {
    const portico = await startPortico({ configure: (settings) => void delete settings.auth });
    onTestFinished(portico.close);
    expect((await attemptSignIn(portico.url, 'anyone')).error).toBe('NOT_CONFIGURED');
  });
});

test("the provider's key rotation is survived at once, with a new key id or the old", async () => {
  for (const kid of ['second', 'second', 'third']) {
    site.provider.key = await newKey(kid);
    expect((await site.arrive()).error).toBeUndefined();
  }
});

test('the client secret can go in the body', async () => {
  const { provider, arrive } = await ownSite({ client_auth_method: 'client_secret_post' });
  provider.takesBasic = false;
  expect((await arrive()).landed.pathname).toBe('/');
});

test('a client secret may hold any character', async () => {
  const own = await startWithProvider({}, {}, { habits: { secret: 'a+b c:d%2F/é~=' } });
  onTestFinished(own.close);
  expect((await own.arrive()).error).toBeUndefined();
});

test('on https the cookie is Secure', async () => {
  const { portico } = await ownSite({}, { public_url: 'https://portal.example' });
  expect((await portico.anonymous.get('auth/login')).headers.get('set-cookie')).toMatch(/; Secure$/);
});

test('with no sign-out page at the provider, logout leads home', async () => {
  expect((await (await site.arrive()).client.post('auth/logout')).data).toEqual({ redirect_url: '/' });
});

describe('refreshing', () => {
  const later = () => site.portico.clock.advance(16 * MINUTE);

  test('concurrent requests on two instances use a refresh token once, and none fails', async () => {
    const { client } = await site.arrive();
    for (let round = 1; round <= 2; round++) {
      later();
      const other = await startOtherInstance(site.portico);
      onTestFinished(other.close);
      let answered = 0;
      site.provider.beforeRefresh = () => expect.poll(() => answered).toBe(9);
      const ask = async (_: unknown, index: number) => {
        const { status } = await (index % 2 ? client : other.as(client)).get('me');
        answered++;
        return status;
      };
      expect(await Promise.all(Array.from({ length: 10 }, ask))).toEqual(Array(10).fill(200));
      expect(site.provider.refreshes).toEqual({ granted: round, refused: 0 });
    }
    site.provider.beforeRefresh = async () => {};
  });

  test('it brings new groups, and ends the login of someone left with no role', async () => {
    const person = await site.arrive({ groups: ['admins'] });
    person.token.groups = ['staff'];
    later();
    expect((await me(person)).role).toBe('viewer');
    person.token.groups = [];
    later();
    expect((await person.client.get('me')).status).toBe(401);
  });

  test('a login ends when the provider has dropped the person', async () => {
    const { sub, client } = await site.arrive();
    site.provider.accounts.delete(sub);
    later();
    expect((await client.get('me')).status).toBe(401);
  });

  test.each([
    [401, 400, { error: 'interaction_required' }],
    [401, 400, { error: 'login_required' }],
    [401, 400, { error: 'consent_required' }],
    [401, 400, { error: 'account_selection_required' }],
    [401, 400, { error: 'access_denied' }],
    [401, 403, { error: 'access_denied', error_description: 'Not on the staff' }],
    [200, 400, { error: 'temporarily_unavailable' }],
    [200, 429, { error: 'too_many_requests' }],
    [200, 401, { error: 'invalid_client' }],
    [200, 401, { error: 'access_denied', error_description: 'Unauthorized' }],
  ])('the login answers %i once a refresh got %i %j', async (expected, status, body) => {
    const { client } = await site.arrive({}, { refusal: [status, body] });
    later();
    expect((await client.get('me')).status).toBe(expected);
  });

  test('logout revokes the newest refresh token, and no other', async () => {
    const [leaver, stayer] = [await site.arrive(), await site.arrive()];
    later();
    await me(leaver);
    await leaver.client.post('auth/logout');
    const holders = [...site.provider.refreshTokens.values()].map((asked) => asked.get('login_hint'));
    expect([holders.includes(leaver.sub), holders.includes(stayer.sub)]).toEqual([false, true]);
  });

  test("a failed revocation still ends the login and leads to the provider's sign-out page", async () => {
    const own = await startWithProvider({}, {}, { habits: { discovery: { end_session_endpoint: '/out' } } });
    onTestFinished(own.close);
    const { client } = await own.arrive();
    own.provider.down.add('/revoke');
    expect((await client.post('auth/logout')).data.redirect_url).toContain(`${own.provider.url}/out?`);
    expect((await client.get('me')).status).toBe(401);
    expect(JSON.stringify(own.portico.logs)).toContain('could not be revoked');
  });

  test('it asks for no scope that the provider did not grant', async () => {
    const habits = { grantScope: () => ['openid', 'email'], needsOpenidOnRefresh: true };
    const own = await startWithProvider({ scopes: ['email', 'unknown'] }, {}, { habits });
    onTestFinished(own.close);
    const person = await own.arrive();
    for (const group of ['engineers', 'admins']) {
      person.token.groups = [group];
      own.portico.clock.advance(16 * MINUTE);
      expect((await me(person)).groups).toEqual([group]);
    }
  });

  test("an outage of userinfo is not taken for the loss of a person's address", async () => {
    const person = await site.arrive({ email: undefined }, { userinfo: { email: 'kept@corp.example' } });
    site.provider.down.add('/userinfo');
    later();
    expect((await me(person)).email).toBe('kept@corp.example');
  });

  test.each(['/token', '/userinfo'])('an outage of %s signs nobody out and loses no token', async (path) => {
    const userinfo = { groups: ['staff'] };
    const person = await site.arrive(THIN, { userinfo });
    site.provider.down.add(path);
    later();
    expect((await me(person)).role).toBe('viewer');
    site.provider.down.clear();
    userinfo.groups = ['engineers'];
    later();
    expect((await me(person)).role).toBe('developer');
  });
});
