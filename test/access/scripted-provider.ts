import { createHash, randomUUID } from 'node:crypto';
import { text } from 'node:stream/consumers';
import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { listen } from '../../cli/serve/listen.ts';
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
}

/** An OpenID provider whose answers a test writes, including those that no real one would give. */
async function startScriptedProvider() {
  const listener = await listen(0);
  const { url } = listener;
  const codes = new Map<string, URLSearchParams>();
  const refreshTokens = new Map<string, string>();
  const provider = {
    url,
    close: listener.close,
    key: await newKey(),
    /** By login hint. */
    accounts: new Map<string, Account>(),
    /** Paths that answer 503. */
    down: new Set<string>(),
    secret: CLIENT_SECRET,
    takesBasic: true,
    refreshes: { granted: 0, refused: 0 },
    /** Awaited before a refresh is answered. */
    beforeRefresh: async () => {},
  };

  async function tokensFor(hint: string, nonce?: string) {
    const { token, sign = provider.key.sign } = provider.accounts.get(hint);
    const now = Math.floor(Date.now() / 1000);
    const id_token = await sign({ iss: url, aud: CLIENT_ID, iat: now, exp: now + 3600, nonce, ...token });
    const refresh_token = `refresh-${randomUUID()}`;
    refreshTokens.set(refresh_token, hint);
    return [200, { token_type: 'Bearer', access_token: hint, id_token, refresh_token }];
  }

  async function token(form: URLSearchParams, authorization = '') {
    const basic = decodeURIComponent(atob(authorization.replace('Basic ', '')));
    const credentials = provider.takesBasic ? basic : `${form.get('client_id')}:${form.get('client_secret')}`;
    if (credentials !== `${CLIENT_ID}:${provider.secret}`) return [401, { error: 'invalid_client' }];
    if (form.get('grant_type') === 'refresh_token') {
      const hint = refreshTokens.get(form.get('refresh_token'));
      refreshTokens.delete(form.get('refresh_token'));
      await provider.beforeRefresh();
      const isGood = provider.accounts.has(hint);
      provider.refreshes[isGood ? 'granted' : 'refused']++;
      return isGood ? tokensFor(hint) : [400, { error: 'invalid_grant' }];
    }
    // Codes stay good after use, so that only Portico stands between a replay and a login.
    const asked = codes.get(form.get('code'));
    const challenge = createHash('sha256').update(form.get('code_verifier')).digest('base64url');
    if (asked?.get('code_challenge') !== challenge) return [400, { error: 'invalid_grant' }];
    return tokensFor(asked.get('login_hint'), asked.get('nonce'));
  }

  function authorize(asked: URLSearchParams) {
    const code = randomUUID();
    codes.set(code, asked);
    const outcome = provider.accounts.has(asked.get('login_hint')) ? { code } : { error: 'access_denied' };
    return [
      302,
      {},
      {
        location: `${asked.get('redirect_uri')}?${new URLSearchParams({ ...outcome, state: asked.get('state') })}`,
      },
    ];
  }

  function userinfo(authorization: string) {
    const account = provider.accounts.get(authorization.replace('Bearer ', ''));
    return [200, { sub: account.token.sub, ...account.userinfo }];
  }

  const description = {
    issuer: url,
    authorization_endpoint: `${url}/authorize`,
    token_endpoint: `${url}/token`,
    userinfo_endpoint: `${url}/userinfo`,
    jwks_uri: `${url}/keys`,
    id_token_signing_alg_values_supported: ['RS256', 'HS256', 'none'],
  };

  listener.answerWith(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, url);
    const { authorization } = request.headers;
    const answers = {
      '/.well-known/openid-configuration': () => [200, description],
      '/keys': () => [200, { keys: [provider.key.jwk] }],
      '/authorize': () => authorize(searchParams),
      '/token': async () => token(new URLSearchParams(await text(request)), authorization),
      '/userinfo': () => userinfo(authorization),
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
  { configure, ...options }: Parameters<typeof startPortico>[0] = {},
) {
  const provider = await startScriptedProvider();
  const portico = await startPortico({
    ...options,
    configure(settings, standIns, secrets) {
      delete settings.directory;
      const roles = { admin_groups: ['admins'], role_mappings: { staff: 'viewer', engineers: 'developer' } };
      Object.assign(settings, {
        auth: { issuer: provider.url, client_id: CLIENT_ID, ...roles, ...auth },
        ...otherSettings,
      });
      secrets.oidc_client_secret = CLIENT_SECRET;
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
