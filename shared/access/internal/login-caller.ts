import { LRUCache } from 'lru-cache';
import type { AuthSettings } from '../../../schemas/config/access.ts';
import type { Context } from '../../platform/context.ts';
import { sha256 } from '../../platform/digest.ts';
import { PorticoError, unauthenticated } from '../../platform/errors.ts';
import { accessLimits } from '../../platform/limits/access.ts';
import type { Platform } from '../../platform/platform.ts';
import { users } from '../records.ts';
import { findActor } from '../roles.ts';
import type { Credential, ResolvedCaller } from './caller-cache.ts';
import { getLoginExpiry, getNextIdleAt, logins, type LoginRecord } from './logins.ts';
import { refreshLogin } from './refresh.ts';

const loginEnded = () => unauthenticated('Your login has ended. Sign in again.');

/** The `idle_at` of each login, as this instance last saw it. */
const createIdleTimes = () => new LRUCache<string, number>({ max: accessLimits.cachedCallers });

/** Reads a login that is being used, and puts off its idle limit if that is due. */
async function touchLogin(ctx: Context, auth: AuthSettings, id: string): Promise<LoginRecord | undefined> {
  const idle_at = getNextIdleAt(ctx, auth);
  const isDue = (current: number) => idle_at - current >= accessLimits.loginStampMs;
  const idleTimes = ctx.memoize(createIdleTimes, createIdleTimes);
  const stamp = () =>
    ctx.store
      .transaction(async (tx) => {
        const current = await tx.get(logins, id);
        if (!current || !isDue(current.idle_at)) return current;
        tx.put(logins, id, { ...current, idle_at });
        return { ...current, idle_at };
      })
      .catch((error: unknown) => {
        ctx.log.warn({ err: error }, "A login's last use could not be saved");
        return ctx.store.get(logins, id);
      });

  // When an update is known to be due, the read in its transaction is enough.
  const known = idleTimes.get(id);
  const isKnownDue = known !== undefined && isDue(known);
  const read = isKnownDue ? undefined : await ctx.store.get(logins, id);
  const login = isKnownDue || (read && isDue(read.idle_at)) ? await stamp() : read;
  idleTimes.set(id, login?.idle_at);
  return login;
}

/** `isActivity` is whether the request shows that the person is there. */
export async function authenticateLogin(
  platform: Platform,
  ctx: Context,
  credential: Credential,
  isActivity: boolean,
): Promise<ResolvedCaller> {
  const { secret: token, loadOrganization } = credential;
  const { auth } = ctx.config;
  if (!auth) throw loginEnded();
  const id = sha256(token);
  const login = isActivity ? await touchLogin(ctx, auth, id) : await ctx.store.get(logins, id);
  if (!login) throw loginEnded();
  const isRefreshDue = login.refresh_at !== null && login.refresh_at <= ctx.clock.now();
  if (isRefreshDue && (await refreshLogin(platform, ctx, token)) === 'ended') throw loginEnded();

  const user = await ctx.store.get(users, login.sub);
  if (!user || user.login_epoch !== login.epoch) throw loginEnded();
  const tenant = credential.organization ?? user.tenant;
  const isListed = tenant === user.tenant || user.member_of.includes(tenant);
  const actor = isListed ? findActor(ctx.config, user, await loadOrganization(tenant)) : undefined;
  if (!actor && tenant === user.tenant)
    throw unauthenticated('You no longer have a role here. Sign in again.');
  if (!actor) {
    ctx.log.warn({ user: user.email ?? user.sub }, 'Someone named an organization that is not theirs');
    throw new PorticoError(
      403,
      'NOT_A_MEMBER',
      'You are not a member of the organization in X-Organization-Id',
    );
  }

  return { admission: { tenant, actor }, home: user.tenant, expiresAt: getLoginExpiry(login) };
}
