import type { RoleMapping, RoleSource } from '../../schemas/access.ts';
import type { Config } from '../../schemas/config/index.ts';
import { permissionsOf } from '../../schemas/permissions.ts';
import { ROLES, type Role } from '../../schemas/vocabulary.ts';
import type { Actor } from '../platform/actor.ts';
import { getTrustedEmail, usesEmailAsGroup } from '../platform/identity/trusted-email.ts';
import { hasAllowedAddress } from './admission.ts';
import { membershipOf, type OrganizationRecord, type UserRecord } from './records.ts';

export const outranks = (a: Role, b: Role): boolean => ROLES.indexOf(a) > ROLES.indexOf(b);

export const sameGroup = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

export function groupsOf({ auth }: Config, user: UserRecord): string[] {
  const email = getTrustedEmail(auth, user);
  const provided =
    auth && usesEmailAsGroup(auth)
      ? user.provider_groups.filter((group) => group.toLowerCase() === email)
      : user.provider_groups;
  return [...new Set([...provided, ...user.directory_groups])].sort();
}

/** The role that a person has in an organization, and why. */
export interface Standing {
  role: Role;
  source: RoleSource;
  group?: string;
}

export function mappingsOf({ auth }: Config, organization: OrganizationRecord): RoleMapping[] {
  const admins = (auth?.admin_groups ?? []).map((group) => [group, 'admin'] as const);
  const configured = [...admins, ...Object.entries(auth?.role_mappings ?? {})];
  return [
    ...configured.map(([group, role]) => ({ group, role, source: 'config' as const })),
    ...organization.role_mappings.map((mapping) => ({ ...mapping, source: 'portal' as const })),
  ];
}

/** Undefined for someone who has no role there. Groups give a role only in a person's own organization. */
export function standingOf(
  config: Config,
  user: UserRecord,
  organization: OrganizationRecord,
): Standing | undefined {
  if (organization.deleted || user.refused || !hasAllowedAddress(config.auth, user)) return undefined;
  const membership = membershipOf(organization, user.sub);
  if (membership && membership.role !== 'member') return { role: 'admin', source: 'organization' };
  if (user.tenant !== organization.id)
    return membership && { role: membership.guest_role, source: 'organization' };

  const namesAndIds = [...groupsOf(config, user), ...(user.directory_group_ids ?? [])];
  const groups = new Set(namesAndIds.map((group) => group.toLowerCase()));
  const adminGroup = config.auth?.admin_groups.find((group) => groups.has(group.toLowerCase()));
  if (adminGroup) return { role: 'admin', source: 'admin_group', group: adminGroup };
  if (user.assigned_role) return { role: user.assigned_role, source: 'assigned' };

  let best: Standing | undefined;
  for (const { group, role } of mappingsOf(config, organization)) {
    if (groups.has(group.toLowerCase()) && (!best || outranks(role, best.role)))
      best = { role, source: 'mapping', group };
  }
  const fallback = config.auth?.default_role;
  return best ?? (fallback && { role: fallback, source: 'default' });
}

/** A person as they act in an organization, if they may. */
export function actorIn(
  config: Config,
  user: UserRecord,
  organization: OrganizationRecord,
): Actor | undefined {
  const role = standingOf(config, user, organization)?.role;
  if (!role || user.deactivated_by) return undefined;
  // Where tenants are different companies, one's `payments` group is not the other's.
  const bringsGroups = user.tenant === organization.id || config.auth?.tenant_claim === undefined;
  return {
    ...personAsActor(user),
    trustedEmail: getTrustedEmail(config.auth, user),
    role,
    permissions: permissionsOf(role),
    groups: bringsGroups ? groupsOf(config, user) : [],
  };
}

/** With no permissions: only for naming them in the audit log. */
export const personAsActor = ({ sub, name, email }: Pick<UserRecord, 'sub' | 'name' | 'email'>): Actor => ({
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
