import type { NewOrgMember, OrgMember, OrgMemberChange } from '../../schemas/access.ts';
import { audit } from '../platform/audit.ts';
import type { Context } from '../platform/context.ts';
import { isSameValue } from '../platform/digest.ts';
import { conflict, forbidden, invalidField, notFound } from '../platform/errors.ts';
import { getTrustedEmail } from '../platform/identity/trusted-email.ts';
import { accessLimits } from '../platform/limits/access.ts';
import { DEFAULT_TENANT, type Platform } from '../platform/platform.ts';
import { removeApiKey } from './api-keys.ts';
import { continueAs } from './internal/continue-as.ts';
import { loadActiveOwners, loadCallingUser, requireAnotherOwner, requireOwner } from './internal/guards.ts';
import { saveOrganization } from './internal/organization-cache.ts';
import {
  apiKeys,
  findMembership,
  readOrganization,
  users,
  type OrganizationMembership,
  type UserRecord,
} from './records.ts';
import { loadUsersByEmail } from './users.ts';

function toMember(
  ctx: Context,
  { role, guest_role }: OrganizationMembership,
  { sub, name, email, tenant }: UserRecord,
): OrgMember {
  return {
    id: sub,
    name,
    email,
    role,
    guest_role: role === 'member' && tenant !== ctx.tenant ? guest_role : null,
  };
}

/** An email address finds only colleagues, so that nobody can probe for who uses the portal at another company. */
export async function requirePerson(ctx: Context, named: string, field: string): Promise<UserRecord> {
  const isOneCompany = ctx.config.auth?.tenant_claim === undefined;
  const byId = await ctx.store.get(users, named);
  const found = byId
    ? [byId]
    : await loadUsersByEmail(ctx, named, isOneCompany ? DEFAULT_TENANT : ctx.tenant);
  const active = found.filter((user) => !user.deactivated_by);
  const [person, namesake] = active.filter((user) => byId || getTrustedEmail(ctx.config.auth, user));
  if (namesake) throw invalidField(field, 'is the address of several people. Give the user id instead.');
  if (person) return person;
  if (active.length > 0)
    throw invalidField(field, 'is an address that the provider has not verified. Give the user id instead.');
  const outsiders = isOneCompany ? '' : ' For someone of another organization, give their user id.';
  throw invalidField(field, `is nobody whom the portal knows. They must sign in once first.${outsiders}`);
}

export async function listMembers(ctx: Context): Promise<OrgMember[]> {
  const { members } = await readOrganization(ctx.store, ctx.tenant);
  const people = await ctx.store.getMany(
    users,
    members.map(({ sub }) => sub),
  );
  return members.flatMap((member, index) => (people[index] ? toMember(ctx, member, people[index]) : []));
}

/** `change` gives the membership as it should be, or nothing to end it. */
const changeMembership = <After extends OrganizationMembership | undefined>(
  ctx: Context,
  sub: string,
  change: (before: OrganizationMembership | undefined) => After,
) =>
  ctx.store.transaction(async (tx) => {
    const [organization, user] = await Promise.all([readOrganization(tx, ctx.tenant), tx.get(users, sub)]);
    const before = findMembership(organization, sub);
    const after = change(before);
    if (!user) throw notFound('That member');
    if (isSameValue(before, after)) return { membership: after, user };

    if (before?.role === 'owner' || after?.role === 'owner') {
      const owners = await loadActiveOwners(tx, organization);
      requireOwner(ctx, owners, 'change who owns it');
      if (after?.role !== 'owner') requireAnotherOwner(owners, sub);
    }
    const others = organization.members.filter((member) => member !== before);
    if (after && others.length >= accessLimits.membersPerOrganization) {
      throw conflict(`An organization may list ${accessLimits.membersPerOrganization} members`);
    }
    // Otherwise a guest's keys would come back to life if they were ever let in again.
    if (!after && user.tenant !== ctx.tenant) {
      const keys = await tx.list(apiKeys, 'ofTenant', { equal: { tenant: ctx.tenant, user_id: sub } });
      for (const key of keys) removeApiKey(ctx, tx, key);
    }
    const elsewhere = user.member_of.filter((id) => id !== ctx.tenant);
    saveOrganization(ctx, tx, { ...organization, members: after ? [...others, after] : others });
    tx.put(users, sub, { ...user, member_of: after ? [...elsewhere, ctx.tenant].sort() : elsewhere });
    audit(ctx, tx, {
      action: `member.${!before ? 'added' : after ? 'updated' : 'removed'}`,
      id: sub,
      name: user.email ?? user.name,
      before: before && toMember(ctx, before, user),
      after: after && toMember(ctx, after, user),
    });
    return { membership: after, user };
  });

function requireMembership(membership: OrganizationMembership | undefined): OrganizationMembership {
  if (!membership) throw notFound('That member');
  return membership;
}

export async function addMember(ctx: Context, { user: named, ...roles }: NewOrgMember): Promise<OrgMember> {
  const { sub, name } = await requirePerson(ctx, named, 'user');
  const { membership, user } = await changeMembership(ctx, sub, (before): OrganizationMembership => {
    if (before) throw conflict(`${name} is already a member`);
    return { sub, role: 'member', guest_role: 'developer', ...roles };
  });
  return toMember(ctx, membership, user);
}

export async function updateMember(ctx: Context, sub: string, change: OrgMemberChange): Promise<OrgMember> {
  const { membership, user } = await changeMembership(ctx, sub, (before) => ({
    ...requireMembership(before),
    ...change,
  }));
  return toMember(ctx, membership, user);
}

export async function removeMember(ctx: Context, sub: string): Promise<void> {
  await changeMembership(ctx, sub, (before) => void requireMembership(before));
}

export async function leaveOrganization(platform: Platform, ctx: Context, id: string): Promise<void> {
  if (ctx.actor.type !== 'user')
    throw forbidden('Only a person can leave an organization; an API key cannot');
  const user = await loadCallingUser(ctx, ctx.store);
  if (!user?.member_of.includes(id)) throw notFound('Your membership of that organization');
  await removeMember(continueAs(platform, ctx, { tenant: id, actor: ctx.actor }), user.sub);
}
