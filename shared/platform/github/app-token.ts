import { createPrivateKey, type KeyObject } from 'node:crypto';
import type { GitHubSettings } from '../../../schemas/config/github.ts';
import type { Context } from '../context.ts';
import { ignoreMissing, UpstreamError } from '../errors.ts';
import { MINUTE } from '../limits/units.ts';
import { QuotaMeter } from './quota.ts';
import { requireGitHubSettings } from './settings.ts';
import { createOctokit } from './transport.ts';

type App = NonNullable<GitHubSettings['app']>;

/** GitHub's tokens last an hour. */
const TOKEN_USE_MS = 50 * MINUTE;

const getTokenCache = (ctx: Context) =>
  ctx.memoize(loadInstallationToken, () => new Map<string, { token: Promise<string>; until: number }>());

function parseKey(pem: string): KeyObject {
  try {
    // A key pasted into an environment variable often has its line breaks escaped.
    return createPrivateKey(pem.replaceAll('\\n', '\n'));
  } catch (cause) {
    throw new UpstreamError(
      'unauthenticated',
      'github.app.private_key is not a private key. Use the whole .pem file from GitHub.',
      { cause },
    );
  }
}

export async function signAppJwt(ctx: Context, app: App): Promise<string> {
  const { SignJWT } = await import('jose');
  const key = parseKey(await ctx.secrets.get(app.private_key, 'github.app.private_key'));
  return new SignJWT()
    .setProtectedHeader({ alg: 'RS256' })
    .setIssuer(String(app.id))
    .setIssuedAt('1 minute ago')
    .setExpirationTime('8 minutes')
    .sign(key);
}

async function createToken(ctx: Context, app: App, org: string, onRequest: () => void): Promise<string> {
  const jwt = signAppJwt(ctx, app);
  const [{ rest }] = await Promise.all([
    createOctokit({
      settings: requireGitHubSettings(ctx),
      setting: 'github.app',
      loadToken: () => jwt,
      meter: new QuotaMeter(ctx.clock),
      onRequest,
    }),
    jwt,
  ]);
  const installation = await ignoreMissing(rest.apps.getOrgInstallation({ org }));
  if (!installation) {
    throw new UpstreamError(
      'unauthenticated',
      `The GitHub App ${app.id} (github.app.id) is not installed in ${org}.`,
    );
  }
  const { data } = await rest.apps.createInstallationAccessToken({ installation_id: installation.data.id });
  return data.token;
}

export function loadInstallationToken(
  ctx: Context,
  app: App,
  org: string,
  onRequest: () => void,
): Promise<string> {
  const tokens = getTokenCache(ctx);
  const known = tokens.get(org);
  if (known && known.until > ctx.clock.now()) return known.token;
  const token = createToken(ctx, app, org, onRequest);
  tokens.set(org, { token, until: ctx.clock.now() + TOKEN_USE_MS });
  token.catch(() => tokens.delete(org));
  return token;
}

export const forgetInstallationToken = (ctx: Context, org: string): boolean => getTokenCache(ctx).delete(org);
