import { describe, expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { MINUTE } from '../../shared/platform/limits/units.ts';
import { section, textsOf } from '../manual/pages.ts';
import { attemptSignIn } from '../support/sign-in.ts';
import { EMAIL, SHAPES } from './provider-shapes.ts';
import { startWithProvider } from './scripted-provider.ts';

/** Portico with the settings that the manual gives for a provider. Only the issuer's host differs. */
async function startAsDocumented(name: keyof typeof SHAPES, changes = {}) {
  const shape = SHAPES[name];
  const [example] = textsOf(section('docs/sign-in.md', name), /^pre$/);
  const { issuer, ...auth } = parse(example).auth;
  const issuerPath = issuer.slice(new URL(issuer).origin.length);
  const discovery = { id_token_signing_alg_values_supported: ['RS256'], ...shape.discovery };
  const { portico, provider, close } = await startWithProvider(
    {},
    {},
    {
      habits: { ...shape, discovery, issuerPath, clientId: auth.client_id },
      configure: (settings) => void (settings.auth = { issuer: settings.auth.issuer, ...auth, ...changes }),
    },
  );
  onTestFinished(close);

  /** Changes what the provider says of its one person. */
  function setPerson(groups: string[], claims = {}, refusal?: [number, object]) {
    const { token, userinfo } = shape.describe(groups);
    provider.accounts.set('pat', {
      token: { sub: shape.sub, ...token, ...claims },
      userinfo: { ...userinfo, ...claims },
      refusal,
    });
  }
  function signIn(groups: string[], claims = {}) {
    setPerson(groups, claims);
    return attemptSignIn(portico.url, 'pat');
  }
  return { portico, provider, setPerson, signIn };
}

describe.each(Object.keys(SHAPES) as (keyof typeof SHAPES)[])('%s', (name) => {
  const { sub, groups: [admins, developers] = [], scope, isTrusted, refusal } = SHAPES[name];

  test('the first admin signs in, is demoted at a refresh, and is shut out at the next', async () => {
    const { portico, provider, setPerson, signIn } = await startAsDocumented(name);
    const { error, client } = await signIn([admins]);
    expect(error).toBeUndefined();
    expect(provider.authorizations[0].get('scope')).toBe(scope);
    expect((await client.get(`admin/users/${encodeURIComponent(sub)}`)).data).toMatchObject({
      name: 'Pat Doe',
      email: EMAIL,
      email_trusted: isTrusted,
      role: 'admin',
    });

    setPerson([developers], developers ? {} : { email: 'renamed@acme.example' });
    portico.clock.advance(16 * MINUTE);
    expect((await client.get('me')).data.role).toBe('developer');

    setPerson([developers], {}, refusal);
    portico.clock.advance(16 * MINUTE);
    expect((await client.get('me')).status).toBe(401);
  });

  test('signing out uses what the provider offers, and the doctor finds no open door', async () => {
    const { portico, provider, signIn } = await startAsDocumented(name);
    const { client } = await signIn([admins]);
    expect(provider.refreshTokens.size).toBe(1);
    const { pathname } = new URL((await client.post('auth/logout')).data.redirect_url, portico.url);
    expect(pathname).toBe(SHAPES[name].discovery.end_session_endpoint ?? '/');
    expect(provider.refreshTokens.size).toBe(name === 'entra' ? 1 : 0);
    const { checks } = (await portico.admin.post('admin/doctor')).data;
    expect(checks).toContainEqual(expect.objectContaining({ name: 'identity_provider', status: 'ok' }));
    expect(checks).toContainEqual(expect.objectContaining({ name: 'admission', status: 'ok' }));
  });
});

test.each([
  ['a personal account', { hd: undefined, email: 'pat@gmail.example' }],
  ["a personal account with the admin's address", { hd: undefined }],
  ["another company's account", { hd: 'other.example', email: 'pat@other.example' }],
])('Google: %s stays out', async (_who, claims) => {
  const { signIn } = await startAsDocumented('google');
  expect((await signIn([], claims)).error).toBe('ACCOUNT_NOT_ALLOWED');
});

test('Keycloak: a subgroup is not the group of its name', async () => {
  const { signIn } = await startAsDocumented('keycloak');
  expect((await signIn(['/sandbox/portico-admins'])).error).toBe('NO_ROLES');
});

test('Keycloak: settings that name a path or ask for offline_access are honoured', async () => {
  const settings = { admin_groups: ['/portico-admins'], scopes: ['offline_access'] };
  const { provider, signIn } = await startAsDocumented('keycloak', settings);
  expect((await (await signIn(['/portico-admins'])).client.get('me')).data.role).toBe('admin');
  expect(provider.authorizations[0].get('scope')).toBe('openid offline_access');
});
