import type { Context } from '../platform/context.ts';
import { sha256 } from '../platform/digest.ts';
import type { Tokens } from '../platform/identity/oidc-client.ts';
import { authSettings, identityProvider } from '../platform/identity/provider.ts';
import { accessLimits } from '../platform/limits/access.ts';
import type { Platform } from '../platform/platform.ts';
import { Refusal } from './admission.ts';
import { logins, refreshAt, updateLogin, type Login } from './logins.ts';
import { admitPerson } from './provision.ts';
import { seal, unseal } from './secret-token.ts';

/** False when the provider no longer vouches for the person. */
async function renew(platform: Platform, ctx: Context, token: string, login: Login): Promise<boolean> {
  const old = unseal<Tokens>(token, login.tokens);
  const grant = await (await identityProvider(ctx)).refresh(old.refreshToken ?? '', old.scope);
  if (!grant) return false;
  const tokens: Tokens = {
    ...old,
    idToken: grant.idToken ?? old.idToken,
    refreshToken: grant.refreshToken ?? old.refreshToken,
  };
  const renewed = { tokens: seal(token, tokens), refresh_at: refreshAt(ctx, authSettings(ctx)) };
  await updateLogin(ctx, sha256(token), () => renewed);

  const identity = await grant.identity();
  if (!identity) return true;
  if (identity.sub !== login.sub) return false;
  await admitPerson(platform, ctx, identity);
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
  const stands = await renew(platform, ctx, token, leased).catch((error: unknown) => {
    ctx.log.warn({ err: error, sub: leased.sub }, 'A login could not be refreshed');
    // The provider's outage signs nobody out.
    return !(error instanceof Refusal);
  });
  if (stands) return 'kept';
  await ctx.store.delete(logins, id);
  return 'ended';
}
