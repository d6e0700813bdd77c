import type { User, UserChange } from '../../schemas/access.ts';
import type { Page, Paging } from '../../schemas/common.ts';
import type { Context } from '../platform/context.ts';
import { isSameValue } from '../platform/digest.ts';
import { conflict, notFound } from '../platform/errors.ts';
import { getTrustedEmail } from '../platform/identity/trusted-email.ts';
import { loadActiveOwners, requireOwner, requireStillAdmin } from './internal/guards.ts';
import { readOrganization, users, type OrganizationRecord, type UserRecord } from './records.ts';
import { findEffectiveRole, listUserGroups } from './roles.ts';
import { applyUserChange, loadUser } from './users.ts';

function toUser(ctx: Context, user: UserRecord, organization: OrganizationRecord): User {
  const { sub, name, email, assigned_role, deactivated_by, created_at, last_sign_in_at } = user;
  const effective = findEffectiveRole(ctx.config, user, organization);
  return {
    id: sub,
    name,
    email,
    email_trusted: getTrustedEmail(ctx.config.auth, user) !== null,
    groups: listUserGroups(ctx.config, user),
    role: effective?.role ?? null,
    role_source: effective?.source ?? null,
    role_group: effective?.group ?? null,
    assigned_role,
    active: !deactivated_by,
    deactivated_by,
    created_at,
    last_sign_in_at,
  };
}

/** By email address, of which `q` is the beginning. */
export async function listUsers(
  ctx: Context,
  { q, offset, limit }: Paging & { q?: string },
): Promise<Page<User>> {
  const from = q?.trim().toLowerCase() || undefined;
  const selection = { equal: { tenant: ctx.tenant }, from, to: from && `${from}\u{10ffff}` };
  const [{ items }, total, organization] = await Promise.all([
    ctx.store.query(users, 'ofTenant', { ...selection, offset, limit }),
    ctx.store.count(users, 'ofTenant', selection),
    readOrganization(ctx.store, ctx.tenant),
  ]);
  return { data: items.map((user) => toUser(ctx, user, organization)), pagination: { offset, limit, total } };
}

export async function describeUser(ctx: Context, sub: string): Promise<User> {
  const [user, organization] = await Promise.all([
    loadUser(ctx, sub),
    readOrganization(ctx.store, ctx.tenant),
  ]);
  if (!user) throw notFound('That user');
  return toUser(ctx, user, organization);
}

/** A role that would have no effect is refused, or an admin would think that they had lowered it. */
function requireAssignable(user: User, { assigned_role }: UserChange): void {
  if (!assigned_role || user.role === assigned_role) return;
  const reason = user.role_group
    ? `is in ${user.role_group}, which auth.admin_groups makes admins. Take them out of that group first.`
    : 'is an owner or admin of the organization. Change their membership first.';
  throw conflict(`${user.name} ${reason}`);
}

export const updateUser = (ctx: Context, sub: string, change: UserChange): Promise<User> =>
  ctx.store.transaction(async (tx) => {
    const [before, organization] = await Promise.all([
      loadUser(ctx, sub, tx),
      readOrganization(tx, ctx.tenant),
    ]);
    if (!before) throw notFound('That user');
    const { active, assigned_role = before.assigned_role } = change;
    const deactivated_by = active === undefined ? before.deactivated_by : active ? null : 'admin';
    const after: UserRecord = { ...before, assigned_role, deactivated_by };
    const user = toUser(ctx, after, organization);

    requireAssignable(user, change);
    if (sub === ctx.actor.userId) requireStillAdmin(ctx, after, organization);
    if (active === false) {
      const owners = await loadActiveOwners(tx, organization);
      if (owners.includes(sub)) requireOwner(ctx, owners, 'deactivate an owner');
    }
    if (!isSameValue(before, after)) await applyUserChange(ctx, tx, before, after);
    return user;
  });
