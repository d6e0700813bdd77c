import type { RoleMapping, RoleSource } from '../../schemas/access.ts';
import type { Config } from '../../schemas/config/index.ts';
import { listPermissions } from '../../schemas/permissions.ts';
import { ROLES, type Role } from '../../schemas/vocabulary.ts';
import type { Actor } from '../platform/actor.ts';
import { getTrustedEmail, usesEmailAsGroup } from '../platform/identity/trusted-email.ts';
import { hasAllowedAddress } from './internal/sign-in-conditions.ts';
import { findMembership, type OrganizationRecord, type UserRecord } from './records.ts';

export const outranks = (a: Role, b: Role): boolean => ROLES.indexOf(a) > ROLES.indexOf(b);

export const isSameGroup = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

export function listUserGroups({ auth }: Config, user: UserRecord): string[] {
  const email = getTrustedEmail(auth, user);
  const provided =
    auth && usesEmailAsGroup(auth)
      ? user.provider_groups.filter((group) => group.toLowerCase() === email)
      : user.provider_groups;
  return [...new Set([...provided, ...user.directory_groups])].sort();
}

/** The role that a person has in an organization, and why. */
export interface EffectiveRole {
  role: Role;
  source: RoleSource;
  group?: string;
}

export function listAllMappings({ auth }: Config, organization: OrganizationRecord): RoleMapping[] {
  const admins = (auth?.admin_groups ?? []).map((group) => [group, 'admin'] as const);
  const configured = [...admins, ...Object.entries(auth?.role_mappings ?? {})];
  return [
    ...configured.map(([group, role]) => ({ group, role, source: 'config' as const })),
    ...organization.role_mappings.map((mapping) => ({ ...mapping, source: 'portal' as const })),
  ];
}

/** Undefined for someone who has no role there. Groups give a role only in a person's own organization. */
export function findEffectiveRole(
  config: Config,
  user: UserRecord,
  organization: OrganizationRecord,
): EffectiveRole | undefined {
  if (organization.deleted || user.refused || !hasAllowedAddress(config.auth, user)) return undefined;
  const membership = findMembership(organization, user.sub);
  if (membership && membership.role !== 'member') return { role: 'admin', source: 'organization' };
  if (user.tenant !== organization.id)
    return membership && { role: membership.guest_role, source: 'organization' };

  const namesAndIds = [...listUserGroups(config, user), ...(user.directory_group_ids ?? [])];
  const groups = new Set(namesAndIds.map((group) => group.toLowerCase()));
  const adminGroup = config.auth?.admin_groups.find((group) => groups.has(group.toLowerCase()));
  if (adminGroup) return { role: 'admin', source: 'admin_group', group: adminGroup };
  if (user.assigned_role) return { role: user.assigned_role, source: 'assigned' };

  let best: EffectiveRole | undefined;
  for (const { group, role } of listAllMappings(config, organization)) {
    if (groups.has(group.toLowerCase()) && (!best || outranks(role, best.role)))
      best = { role, source: 'mapping', group };
  }
  const fallback = config.auth?.default_role;
  return best ?? (fallback && { role: fallback, source: 'default' });
}

/** A person as they act in an organization, if they may. */
export function findActor(
  config: Config,
  user: UserRecord,
  organization: OrganizationRecord,
): Actor | undefined {
  const role = findEffectiveRole(config, user, organization)?.role;
  if (!role || user.deactivated_by) return undefined;
  // Where tenants are different companies, one's `payments` group is not the other's.
  const bringsGroups = user.tenant === organization.id || config.auth?.tenant_claim === undefined;
  return {
    ...toAuditActor(user),
    trustedEmail: getTrustedEmail(config.auth, user),
    role,
    permissions: listPermissions(role),
    groups: bringsGroups ? listUserGroups(config, user) : [],
  };
}

/** With no permissions: only for naming them in the audit log. */
export const toAuditActor = ({ sub, name, email }: Pick<UserRecord, 'sub' | 'name' | 'email'>): Actor => ({
  type: 'user',
  id: sub,
  name,
  email,
  trustedEmail: null,
  role: 'viewer',
  permissions: [],
  groups: [],
  userId: sub,
});
