import type { User } from '../../schemas/access.ts';
import { audit } from '../platform/audit.ts';
import type { Context } from '../platform/context.ts';
import { isSameValue } from '../platform/digest.ts';
import { getTrustedEmail } from '../platform/identity/trusted-email.ts';
import type { StoreReader } from '../platform/store/reader.ts';
import type { Transaction } from '../platform/store/transaction.ts';
import { removeApiKey } from './api-keys.ts';
import { invalidateCallers } from './internal/caller-cache.ts';
import { apiKeys, users, type UserRecord } from './records.ts';
import { listUserGroups } from './roles.ts';

type Deactivator = NonNullable<User['deactivated_by']>;

/** Someone who has signed in and whose own organization is this tenant. */
export async function loadUser(
  ctx: Context,
  sub: string,
  reader: StoreReader = ctx.store,
): Promise<UserRecord | undefined> {
  const user = await reader.get(users, sub);
  return user?.tenant === ctx.tenant ? user : undefined;
}

/** Matched without case. There may be several, since an address can pass from one account to another. */
export async function loadUsersByEmail(
  ctx: Context,
  email: string,
  tenant = ctx.tenant,
): Promise<UserRecord[]> {
  const address = email.trim().toLowerCase();
  return ctx.store.list(users, 'ofTenant', { equal: { tenant }, from: address, to: address });
}

/** Everyone of this tenant who has signed in, at a read each. */
export const scanUsers = (ctx: Context): AsyncGenerator<UserRecord> =>
  ctx.store.queryAll(users, 'ofTenant', { equal: { tenant: ctx.tenant } });

/**
 * A person has the groups of both sources, since either may show only some. A group that one source drops is removed
 * from the other too, whose list is older.
 */
export function withGroups(
  user: UserRecord,
  source: 'provider_groups' | 'directory_groups',
  groups: string[],
) {
  const now = new Set(groups);
  const left = new Set(user[source].filter((group) => !now.has(group)));
  const other = source === 'provider_groups' ? 'directory_groups' : 'provider_groups';
  const updated: UserRecord = { ...user };
  updated[source] = [...now].sort();
  updated[other] = user[other].filter((group) => !left.has(group));
  return updated;
}

export const withDirectoryGroups = (user: UserRecord, groups: string[], ids: string[] = []): UserRecord => ({
  ...withGroups(user, 'directory_groups', groups),
  directory_group_ids: ids,
});

function toAuditFields({ config }: Context, user: UserRecord) {
  const { name, email, assigned_role, deactivated_by, refused, directory_group_ids: group_ids } = user;
  const groups = listUserGroups(config, user);
  return {
    name,
    email,
    groups,
    assigned_role,
    active: !deactivated_by,
    ...(email && !getTrustedEmail(config.auth, user) && { email_trusted: false }),
    ...(group_ids?.length && { group_ids }),
    ...(refused && { refused }),
  };
}

export function saveUser(
  ctx: Context,
  tx: Transaction,
  before: UserRecord | undefined,
  after: UserRecord,
): void {
  tx.put(users, after.sub, after);
  invalidateCallers(ctx, tx);
  const [old, now] = [before && toAuditFields(ctx, before), toAuditFields(ctx, after)];
  if (isSameValue(old, now)) return;
  const verb = !old
    ? 'created'
    : old.active === now.active
      ? 'updated'
      : now.active
        ? 'reactivated'
        : 'deactivated';
  audit(ctx, tx, {
    action: `user.${verb}`,
    id: after.sub,
    name: after.email ?? after.name,
    before: old,
    after: now,
  });
}

/** Saves a changed user. If the change deactivates them, it also ends their logins, keys and mold runs. */
export async function applyUserChange(ctx: Context, tx: Transaction, before: UserRecord, after: UserRecord) {
  if (!after.deactivated_by || before.deactivated_by) return saveUser(ctx, tx, before, after);
  for (const key of await tx.list(apiKeys, 'ofUser', { equal: { user_id: after.sub } }))
    removeApiKey(ctx, tx, key);
  saveUser(ctx, tx, before, { ...after, login_epoch: after.login_epoch + 1 });
  for (const { onUserDeactivated } of ctx.features) onUserDeactivated?.(ctx, tx, after.sub, after.member_of);
}

/** Says whether anything changed. Someone who has never signed in has no record, so nothing does. */
const changeUser = (ctx: Context, sub: string, change: (user: UserRecord) => UserRecord): Promise<boolean> =>
  ctx.store.transaction(async (tx) => {
    const before = await loadUser(ctx, sub, tx);
    if (!before) return false;
    const after = change(before);
    if (isSameValue(before, after)) return false;
    await applyUserChange(ctx, tx, before, after);
    return true;
  });

export const setDirectoryGroups = (ctx: Context, sub: string, groups: string[], ids?: string[]) =>
  changeUser(ctx, sub, (user) => withDirectoryGroups(user, groups, ids));

/** For groups that the provider gave at sign-in, and that the person has left since. */
export const dropProviderGroups = (ctx: Context, sub: string, left: string[]) =>
  changeUser(ctx, sub, (user) => ({
    ...user,
    provider_groups: user.provider_groups.filter((group) => !left.includes(group)),
  }));

export const deactivateUser = (ctx: Context, sub: string, by: Deactivator = 'directory') =>
  changeUser(ctx, sub, (user) => ({ ...user, deactivated_by: user.deactivated_by ?? by }));

/** Undoes only what `by` did, so that a sync does not let back in someone whom an admin shut out. */
export const reactivateUser = (ctx: Context, sub: string, by: Deactivator = 'directory') =>
  changeUser(ctx, sub, (user) => (user.deactivated_by === by ? { ...user, deactivated_by: null } : user));

declare module '../platform/feature.ts' {
  interface Feature {
    /** Runs in the transaction, after its writes. `otherTenants` are the other organizations that the person is in. */
    onUserDeactivated?: (ctx: Context, tx: Transaction, userId: string, otherTenants: string[]) => void;
  }
}
