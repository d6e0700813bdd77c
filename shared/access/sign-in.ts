import { audit } from '../platform/audit.ts';
import { getIsoNow } from '../platform/clock.ts';
import type { Context } from '../platform/context.ts';
import { sha256 } from '../platform/digest.ts';
import { getErrorMessage } from '../platform/errors.ts';
import type { OidcChallenge, OidcTokens } from '../platform/identity/oidc-client.ts';
import { loadOidcClient, requireAuthSettings } from '../platform/identity/provider.ts';
import { SignInError } from '../platform/identity/sign-in-error.ts';
import { accessLimits } from '../platform/limits/access.ts';
import { HOUR } from '../platform/limits/units.ts';
import type { Platform } from '../platform/platform.ts';
import { defineCollection } from '../platform/store/collection.ts';
import { toSafeReturnPath } from './browser.ts';
import { invalidateCallers } from './internal/caller-cache.ts';
import { continueAs } from './internal/continue-as.ts';
import { getNextIdleAt, getNextRefreshAt, logins } from './internal/logins.ts';
import { provisionUser } from './internal/provision.ts';
import { users } from './records.ts';
import { toAuditActor } from './roles.ts';
import { createToken, seal, unseal } from './secret-token.ts';

interface PendingSignIn extends Omit<OidcChallenge, 'state'> {
  /** The hash of the cookie of the browser that began it. */
  browser: string;
  return_to: string;
  expires_at: number;
}

/** By the SHA-256 of `state`. */
const pendingSignIns = defineCollection<PendingSignIn>()({
  name: 'pending_sign_ins',
  global: true,
  expiresAt: ({ expires_at }) => expires_at,
});

/** Where the browser goes next, and the value of its cookie from now on. */
export interface SignInRedirect {
  location: string;
  token: string;
}

/** Keeps a cookie that the browser has, so that a link to here signs nobody out and tabs do not clash. */
export async function beginSignIn(
  ctx: Context,
  { return_to, login_hint }: { return_to?: string; login_hint?: string },
  token = createToken(),
): Promise<SignInRedirect> {
  const challenge = { state: createToken(), nonce: createToken(), verifier: createToken() };
  const location = await (await loadOidcClient(ctx)).buildAuthorizationUrl(challenge, login_hint);
  const { state, ...secrets } = challenge;
  await ctx.store.put(pendingSignIns, sha256(state), {
    ...secrets,
    browser: sha256(token),
    return_to: toSafeReturnPath(ctx.config, return_to),
    expires_at: ctx.clock.now() + accessLimits.signInMs,
  });
  return { location, token };
}

/** Works once, and only for the browser that began the sign-in. */
const takePending = (ctx: Context, state: string, browser: string): Promise<PendingSignIn> =>
  ctx.store.transaction(async (tx) => {
    const [pending, login] = await Promise.all([
      tx.get(pendingSignIns, sha256(state)),
      tx.get(logins, browser),
    ]);
    if (!pending)
      throw new SignInError('INVALID_STATE', 'The sign-in is unknown, too old or already finished');
    if (pending.browser !== browser && pending.browser !== login?.replaced) {
      throw new SignInError('INVALID_STATE', 'The sign-in was begun by another browser');
    }
    tx.delete(pendingSignIns, sha256(state));
    return pending;
  });

/** `callback` is the address that the provider sent the browser back to. */
export async function finishSignIn(
  platform: Platform,
  outer: Context,
  callback: URL,
  oldToken = '',
): Promise<SignInRedirect> {
  const auth = requireAuthSettings(outer);
  const state = callback.searchParams.get('state') ?? '';
  const pending = await takePending(outer, state, sha256(oldToken));
  const grant = await (await loadOidcClient(outer)).exchangeCode(callback.search, { ...pending, state });
  const identity = await grant.fetchIdentity();
  if (!identity) throw new SignInError('INVALID_TOKEN', 'The provider sent no ID token');
  const { ctx, user } = await provisionUser(platform, outer, identity);

  const token = createToken();
  const tokens: OidcTokens = { idToken: grant.idToken, refreshToken: grant.refreshToken, scope: grant.scope };
  await ctx.store.transaction(async (tx) => {
    const current = (await tx.get(users, user.sub)) ?? user;
    tx.put(users, user.sub, { ...current, last_sign_in_at: getIsoNow(ctx.clock) });
    tx.delete(logins, sha256(oldToken));
    tx.put(logins, sha256(token), {
      sub: user.sub,
      epoch: user.login_epoch,
      tokens: seal(token, tokens),
      replaced: pending.browser,
      idle_at: getNextIdleAt(ctx, auth),
      ends_at: ctx.clock.now() + auth.max_login_hours * HOUR,
      refresh_at: tokens.refreshToken ? getNextRefreshAt(ctx, auth) : null,
    });
    audit(ctx, tx, { action: 'user.signed_in', id: user.sub, name: user.email ?? user.name });
    invalidateCallers(ctx, tx);
  });
  return { location: pending.return_to, token };
}

/** Revokes the refresh token, and gives the provider's sign-out page if it has one. */
async function signOutAtProvider(
  ctx: Context,
  { idToken, refreshToken }: OidcTokens,
): Promise<string | undefined> {
  const provider = await loadOidcClient(ctx);
  try {
    if (refreshToken) await provider.revoke(refreshToken);
  } catch (error) {
    ctx.log.warn({ reason: getErrorMessage(error) }, 'A refresh token could not be revoked');
  }
  return provider.buildEndSessionUrl(idToken);
}

/** Ends the login, and gives the address that ends the provider's too. */
export async function signOut(
  platform: Platform,
  outer: Context,
  token: string | undefined,
): Promise<string> {
  // The plain home page would sign them in again at once.
  const home = outer.config.auth?.auto_redirect ? '/?signed_out' : '/';
  const login = token ? await outer.store.get(logins, sha256(token)) : undefined;
  const user = login && (await outer.store.get(users, login.sub));
  if (!token || !login || !user) return home;
  const ctx = continueAs(platform, outer, { tenant: user.tenant, actor: toAuditActor(user) });
  const { tokens } = await ctx.store.transaction(async (tx) => {
    // A refresh may have replaced the tokens meanwhile.
    const latest = (await tx.get(logins, sha256(token))) ?? login;
    tx.delete(logins, sha256(token));
    audit(ctx, tx, { action: 'user.signed_out', id: user.sub, name: user.email ?? user.name });
    invalidateCallers(ctx, tx);
    return latest;
  });
  try {
    return (await signOutAtProvider(outer, unseal<OidcTokens>(token, tokens))) ?? home;
  } catch (error) {
    ctx.log.warn({ err: error }, 'The provider could not be told of a sign-out');
    return home;
  }
}
