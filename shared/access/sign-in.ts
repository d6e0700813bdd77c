import { audit } from '../platform/audit.ts';
import { isoNow } from '../platform/clock.ts';
import type { Context } from '../platform/context.ts';
import { sha256 } from '../platform/digest.ts';
import { messageOf } from '../platform/errors.ts';
import type { Challenge, Tokens } from '../platform/identity/oidc-client.ts';
import { authSettings, identityProvider } from '../platform/identity/provider.ts';
import { SignInError } from '../platform/identity/sign-in-error.ts';
import { accessLimits } from '../platform/limits/access.ts';
import { HOUR } from '../platform/limits/units.ts';
import type { Platform } from '../platform/platform.ts';
import { collectionOf } from '../platform/store/collection.ts';
import { ownPath } from './browser.ts';
import { forgetCallers } from './caller-cache.ts';
import { continueAs } from './continue-as.ts';
import { idleAt, logins, refreshAt } from './logins.ts';
import { admitPerson } from './provision.ts';
import { users } from './records.ts';
import { personAsActor } from './roles.ts';
import { newToken, seal, unseal } from './secret-token.ts';

interface PendingSignIn extends Omit<Challenge, 'state'> {
  /** The hash of the cookie of the browser that began it. */
  browser: string;
  return_to: string;
  expires_at: number;
}

/** By the SHA-256 of `state`. */
const pendingSignIns = collectionOf<PendingSignIn>()({
  name: 'pending_sign_ins',
  global: true,
  expiresAt: ({ expires_at }) => expires_at,
});

/** Where the browser goes next, and the value of its cookie from now on. */
export interface Step {
  location: string;
  token: string;
}

/** Keeps a cookie that the browser has, so that a link to here signs nobody out and tabs do not clash. */
export async function beginSignIn(
  ctx: Context,
  { return_to, login_hint }: { return_to?: string; login_hint?: string },
  token = newToken(),
): Promise<Step> {
  const challenge = { state: newToken(), nonce: newToken(), verifier: newToken() };
  const location = await (await identityProvider(ctx)).authorizationUrl(challenge, login_hint);
  const { state, ...secrets } = challenge;
  await ctx.store.put(pendingSignIns, sha256(state), {
    ...secrets,
    browser: sha256(token),
    return_to: ownPath(ctx.config, return_to),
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
): Promise<Step> {
  const auth = authSettings(outer);
  const state = callback.searchParams.get('state') ?? '';
  const pending = await takePending(outer, state, sha256(oldToken));
  const grant = await (await identityProvider(outer)).exchangeCode(callback.search, { ...pending, state });
  const identity = await grant.identity();
  if (!identity) throw new SignInError('INVALID_TOKEN', 'The provider sent no ID token');
  const { ctx, user } = await admitPerson(platform, outer, identity);

  const token = newToken();
  const tokens: Tokens = { idToken: grant.idToken, refreshToken: grant.refreshToken, scope: grant.scope };
  await ctx.store.transaction(async (tx) => {
    const current = (await tx.get(users, user.sub)) ?? user;
    tx.put(users, user.sub, { ...current, last_sign_in_at: isoNow(ctx.clock) });
    tx.delete(logins, sha256(oldToken));
    tx.put(logins, sha256(token), {
      sub: user.sub,
      epoch: user.login_epoch,
      tokens: seal(token, tokens),
      replaced: pending.browser,
      idle_at: idleAt(ctx, auth),
      ends_at: ctx.clock.now() + auth.max_login_hours * HOUR,
      refresh_at: tokens.refreshToken ? refreshAt(ctx, auth) : null,
    });
    audit(ctx, tx, { action: 'user.signed_in', id: user.sub, name: user.email ?? user.name });
    forgetCallers(ctx, tx);
  });
  return { location: pending.return_to, token };
}

/** Revokes the refresh token, and gives the provider's sign-out page if it has one. */
async function leaveProvider(ctx: Context, { idToken, refreshToken }: Tokens): Promise<string | undefined> {
  const provider = await identityProvider(ctx);
  try {
    if (refreshToken) await provider.revoke(refreshToken);
  } catch (error) {
    ctx.log.warn({ reason: messageOf(error) }, 'A refresh token could not be revoked');
  }
  return provider.endSessionUrl(idToken);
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
  const ctx = continueAs(platform, outer, { tenant: user.tenant, actor: personAsActor(user) });
  const { tokens } = await ctx.store.transaction(async (tx) => {
    // A refresh may have replaced the tokens meanwhile.
    const latest = (await tx.get(logins, sha256(token))) ?? login;
    tx.delete(logins, sha256(token));
    audit(ctx, tx, { action: 'user.signed_out', id: user.sub, name: user.email ?? user.name });
    forgetCallers(ctx, tx);
    return latest;
  });
  try {
    return (await leaveProvider(outer, unseal<Tokens>(token, tokens))) ?? home;
  } catch (error) {
    ctx.log.warn({ err: error }, 'The provider could not be told of a sign-out');
    return home;
  }
}
