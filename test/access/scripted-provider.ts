import { createHash, randomUUID } from 'node:crypto';
import { text } from 'node:stream/consumers';
import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { listen } from '../../shared/platform/local/listen.ts';
import { startPortico } from '../support/portico.ts';
import { attemptSignIn } from '../support/sign-in.ts';

const CLIENT_ID = 'portal';
export const CLIENT_SECRET = 'a-client-secret-of-at-least-32-bytes';

export async function newKey(kid: string = randomUUID()) {
  const { publicKey, privateKey } = await generateKeyPair('RS256');
  const sign = (claims) => new SignJWT(claims).setProtectedHeader({ alg: 'RS256', kid }).sign(privateKey);
  return { kid, sign, jwk: { ...(await exportJWK(publicKey)), kid } };
}

interface Account {
  token: Record<string, unknown>;
  userinfo?: Record<string, unknown>;
  /** In place of signing with the provider's key. */
  sign?: (claims) => Promise<string> | string;
  /** The status and body that a refresh gets in place of tokens. */
  refusal?: [number, object];
}

/** Where one provider differs from another. */
export interface Habits {
  issuerPath?: string;
  /** Adds to the discovery document, or with undefined takes from it. An endpoint is given by its path. */
  discovery?: Record<string, unknown>;
  clientId?: string;
  secret?: string;
  takesBasic?: boolean;
  /** Compares Basic credentials as they come, without decoding them. */
  readsBasicRaw?: boolean;
  /** The `scope` of a token answer, given the scopes that were asked for. */
  grantScope?: (asked: string[]) => string[];
  givesRefreshToken?: (asked: URLSearchParams) => boolean;
  /** A refresh brings an ID token only if it asks for `openid`. */
  needsOpenidOnRefresh?: boolean;
}

const ENDPOINTS = {
  authorization_endpoint: '/authorize',
  token_endpoint: '/token',
  userinfo_endpoint: '/userinfo',
  revocation_endpoint: '/revoke',
  jwks_uri: '/keys',
};

const readScopes = (parameters: URLSearchParams) => parameters.get('scope')?.split(' ') ?? [];

/** An OpenID provider whose answers a test writes, including those that no real one would give. */
async function startScriptedProvider(habits: Habits) {
  const { issuerPath = '', clientId = CLIENT_ID, grantScope = (asked) => asked } = habits;
  const listener = await listen(0);
  const { url } = listener;
  const issuer = url + issuerPath;
  const codes = new Map<string, URLSearchParams>();
  const provider = {
    url,
    issuer,
    clientId,
    close: listener.close,
    key: await newKey(),
    /** By login hint. */
    accounts: new Map<string, Account>(),
    /** Paths that answer 503. */
    down: new Set<string>(),
    /** The query of each authorization request. */
    authorizations: [] as URLSearchParams[],
    /** Those that are still good, each with the authorization request that led to it. */
    refreshTokens: new Map<string, URLSearchParams>(),
    secret: habits.secret ?? CLIENT_SECRET,
    takesBasic: habits.takesBasic ?? true,
    refreshes: { granted: 0, refused: 0 },
    /** Awaited before a refresh is answered. */
    beforeRefresh: async () => {},
  };

  async function tokensFor(asked: URLSearchParams, nonce?: string, hasIdToken = true) {
    const hint = asked.get('login_hint');
    const { token, sign = provider.key.sign } = provider.accounts.get(hint);
    const now = Math.floor(Date.now() / 1000);
    const claims = { iss: issuer, aud: clientId, iat: now, exp: now + 3600, nonce, ...token };
    const id_token = hasIdToken ? await sign(claims) : undefined;
    const refresh_token = (habits.givesRefreshToken?.(asked) ?? true) ? `refresh-${randomUUID()}` : undefined;
    if (refresh_token) provider.refreshTokens.set(refresh_token, asked);
    const scope = grantScope(readScopes(asked)).join(' ');
    return [200, { token_type: 'Bearer', access_token: hint, id_token, refresh_token, scope }];
  }

  function isClient(form: URLSearchParams, authorization = '') {
    const raw = atob(authorization.replace('Basic ', ''));
    const basic = habits.readsBasicRaw ? raw : decodeURIComponent(raw.replaceAll('+', ' '));
    const credentials = provider.takesBasic ? basic : `${form.get('client_id')}:${form.get('client_secret')}`;
    return credentials === `${clientId}:${provider.secret}`;
  }

  async function refresh(form: URLSearchParams) {
    const asked = provider.refreshTokens.get(form.get('refresh_token'));
    const account = provider.accounts.get(asked?.get('login_hint'));
    if (account?.refusal) return account.refusal;
    provider.refreshTokens.delete(form.get('refresh_token'));
    await provider.beforeRefresh();
    provider.refreshes[account ? 'granted' : 'refused']++;
    if (!account) return [400, { error: 'invalid_grant' }];
    const [scopes, granted] = [readScopes(form), grantScope(readScopes(asked))];
    if (scopes.some((scope) => !granted.includes(scope))) return [400, { error: 'invalid_scope' }];
    return tokensFor(asked, undefined, !habits.needsOpenidOnRefresh || scopes.includes('openid'));
  }

  function token(form: URLSearchParams) {
    if (form.get('grant_type') === 'refresh_token') return refresh(form);
    // Codes stay good after use, so that only Portico stands between a replay and a login.
    const asked = codes.get(form.get('code'));
    const challenge = createHash('sha256').update(form.get('code_verifier')).digest('base64url');
    if (asked?.get('code_challenge') !== challenge) return [400, { error: 'invalid_grant' }];
    return tokensFor(asked, asked.get('nonce'));
  }

  function revoke(form: URLSearchParams) {
    provider.refreshTokens.delete(form.get('token'));
    return [200, {}];
  }

  function authorize(asked: URLSearchParams) {
    const code = randomUUID();
    codes.set(code, asked);
    provider.authorizations.push(asked);
    const outcome = provider.accounts.has(asked.get('login_hint')) ? { code } : { error: 'access_denied' };
    const iss = description.authorization_response_iss_parameter_supported && { iss: issuer };
    return [
      302,
      {},
      {
        location: `${asked.get('redirect_uri')}?${new URLSearchParams({ ...outcome, ...iss, state: asked.get('state') })}`,
      },
    ];
  }

  function userinfo(authorization: string) {
    const account = provider.accounts.get(authorization.replace('Bearer ', ''));
    return [200, { sub: account.token.sub, ...account.userinfo }];
  }

  const given: Record<string, unknown> = {
    issuer,
    id_token_signing_alg_values_supported: ['RS256', 'HS256', 'none'],
    ...ENDPOINTS,
    ...habits.discovery,
  };
  const description = Object.fromEntries(
    Object.entries(given).map(([name, value]) => [
      name,
      typeof value === 'string' && value.startsWith('/') ? url + value : value,
    ]),
  );

  listener.answerWith(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, url);
    const { authorization } = request.headers;
    const forClient = (answer) => async () => {
      const form = new URLSearchParams(await text(request));
      return isClient(form, authorization) ? answer(form) : [401, { error: 'invalid_client' }];
    };
    const answers = {
      [`${issuerPath.replace(/\/$/, '')}/.well-known/openid-configuration`]: () => [200, description],
      [String(given.jwks_uri)]: () => [200, { keys: [provider.key.jwk] }],
      [String(given.authorization_endpoint)]: () => authorize(searchParams),
      [String(given.token_endpoint)]: forClient(token),
      [String(given.revocation_endpoint)]: forClient(revoke),
      [String(given.userinfo_endpoint)]: () => userinfo(authorization),
    };
    const [status, body, headers] = provider.down.has(pathname)
      ? [503, {}]
      : await (answers[pathname]?.() ?? [404, {}]);
    response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(body));
  });
  return provider;
}

/** Portico with a scripted provider and no directory. `auth` adds to that section of its settings. */
export async function startWithProvider(
  auth = {},
  otherSettings = {},
  { configure, habits = {}, ...options }: Parameters<typeof startPortico>[0] & { habits?: Habits } = {},
) {
  const provider = await startScriptedProvider(habits);
  const portico = await startPortico({
    ...options,
    configure(settings, standIns, secrets) {
      delete settings.directory;
      const roles = { admin_groups: ['admins'], role_mappings: { staff: 'viewer', engineers: 'developer' } };
      Object.assign(settings, {
        auth: { issuer: provider.issuer, client_id: provider.clientId, ...roles, ...auth },
        ...otherSettings,
      });
      secrets.oidc_client_secret = provider.secret;
      return configure?.(settings, standIns, secrets);
    },
  });

  /** Signs in someone with these ID token claims; a new member of `staff` unless they say otherwise. */
  async function arrive(claims = {}, account: Partial<Account> = {}) {
    const { sub = randomUUID() } = claims as { sub?: string };
    const token: Account['token'] = {
      sub,
      email: `${sub}@corp.example`,
      email_verified: true,
      name: 'Pat Doe',
      groups: ['staff'],
      ...claims,
    };
    provider.accounts.set(sub, { token, ...account });
    return { sub, token, ...(await attemptSignIn(portico.url, sub)) };
  }

  const close = async () => void (await Promise.all([portico.close(), provider.close()]));
  return { portico, provider, arrive, close };
}
export type Scripted = Awaited<ReturnType<typeof startWithProvider>>;
