import type { AuthSettings } from '../../../schemas/config/access.ts';
import type { Context } from '../../platform/context.ts';
import { MINUTE } from '../../platform/limits/units.ts';
import { defineCollection } from '../../platform/store/collection.ts';

export interface LoginRecord {
  sub: string;
  /** The user's `login_epoch` at sign-in. */
  epoch: number;
  /** The provider's tokens, sealed with the cookie's value. */
  tokens: string;
  /** The hash of the cookie that the browser had before, which sign-ins begun in its other tabs still name. */
  replaced: string;
  /** Times are epoch milliseconds. */
  idle_at: number;
  ends_at: number;
  /** When to ask the provider again. Null without a refresh token. */
  refresh_at: number | null;
}

export const getLoginExpiry = ({ idle_at, ends_at }: LoginRecord): number => Math.min(idle_at, ends_at);

/** By the SHA-256 of the cookie's value. */
export const logins = defineCollection<LoginRecord>()({
  name: 'logins',
  global: true,
  expiresAt: getLoginExpiry,
});

export const getNextIdleAt = (ctx: Context, auth: AuthSettings): number =>
  ctx.clock.now() + auth.idle_minutes * MINUTE;

export const getNextRefreshAt = (ctx: Context, auth: AuthSettings): number =>
  ctx.clock.now() + auth.refresh_minutes * MINUTE;

/** Changes a login if it still exists and `change` returns something. Gives what was saved. */
export const updateLogin = (
  ctx: Context,
  id: string,
  change: (login: LoginRecord) => Partial<LoginRecord> | undefined,
) =>
  ctx.store.transaction(async (tx) => {
    const login = await tx.get(logins, id);
    const changes = login && change(login);
    if (!changes) return undefined;
    const updated = { ...login, ...changes };
    tx.put(logins, id, updated);
    return updated;
  });
