import type { Me } from '../../schemas/me.ts';
import type { Context } from '../platform/context.ts';
import { readOrganization, users } from './records.ts';
import { findEffectiveRole } from './roles.ts';

/** Those that the caller may act in, their own first. A key has only the one it was made in. */
export async function loadCallerOrganizations(ctx: Context) {
  const user = ctx.actor.type === 'user' ? await ctx.store.get(users, ctx.actor.id) : undefined;
  const ids = new Set(user ? [user.tenant, ...user.member_of] : [ctx.tenant]);
  const found = await Promise.all([...ids].map((id) => readOrganization(ctx.store, id)));
  return found
    .filter((organization) => !user || findEffectiveRole(ctx.config, user, organization))
    .map((organization) => ({ organization, isOwn: organization.id === (user?.tenant ?? ctx.tenant) }));
}

export async function describeCaller(ctx: Context): Promise<Me> {
  const { id, type, name, email, role, permissions, groups } = ctx.actor;
  const organizations = await loadCallerOrganizations(ctx);
  return {
    id,
    type: type === 'user' ? 'user' : 'api_key',
    name,
    email,
    role,
    permissions: [...permissions],
    groups: [...groups],
    tenant: ctx.tenant,
    organizations: organizations.map(({ organization, isOwn }) => ({
      id: organization.id,
      name: organization.name,
      is_own: isOwn,
    })),
  };
}
