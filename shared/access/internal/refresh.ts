import type { Context } from '../../platform/context.ts';
import { sha256 } from '../../platform/digest.ts';
import type { OidcTokens } from '../../platform/identity/oidc-client.ts';
import { loadOidcClient, requireAuthSettings } from '../../platform/identity/provider.ts';
import { accessLimits } from '../../platform/limits/access.ts';
import type { Platform } from '../../platform/platform.ts';
import { seal, unseal } from '../secret-token.ts';
import { getNextRefreshAt, logins, updateLogin, type LoginRecord } from './logins.ts';
import { provisionUser } from './provision.ts';
import { SignInDeniedError } from './sign-in-conditions.ts';

/** False when the provider no longer confirms the login. */
async function renewTokens(
  platform: Platform,
  ctx: Context,
  token: string,
  login: LoginRecord,
): Promise<boolean> {
  const old = unseal<OidcTokens>(token, login.tokens);
  const grant = await (await loadOidcClient(ctx)).refresh(old.refreshToken ?? '', old.scope);
  if (!grant) return false;
  const tokens: OidcTokens = {
    ...old,
    idToken: grant.idToken ?? old.idToken,
    refreshToken: grant.refreshToken ?? old.refreshToken,
  };
  const renewed = {
    tokens: seal(token, tokens),
    refresh_at: getNextRefreshAt(ctx, requireAuthSettings(ctx)),
  };
  await updateLogin(ctx, sha256(token), () => renewed);

  const identity = await grant.fetchIdentity();
  if (!identity) return true;
  if (identity.sub !== login.sub) return false;
  await provisionUser(platform, ctx, identity);
  return true;
}

/**
 * Asks the provider whether a login still stands, and for the person's groups. A refresh token may be used only
 * once, so one request takes a lease and all others carry on with the login as it is.
 */
export async function refreshLogin(
  platform: Platform,
  ctx: Context,
  token: string,
): Promise<'kept' | 'ended'> {
  const id = sha256(token);
  const now = ctx.clock.now();
  const leased = await updateLogin(ctx, id, ({ refresh_at }) =>
    refresh_at !== null && refresh_at <= now ? { refresh_at: now + accessLimits.refreshLeaseMs } : undefined,
  );
  if (!leased) return 'kept';
  const stands = await renewTokens(platform, ctx, token, leased).catch((error: unknown) => {
    ctx.log.warn({ err: error, sub: leased.sub }, 'A login could not be refreshed');
    // Only a denial ends the login, so that an outage at the provider signs nobody out.
    return !(error instanceof SignInDeniedError);
  });
  if (stands) return 'kept';
  await ctx.store.delete(logins, id);
  return 'ended';
}
