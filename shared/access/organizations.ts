import type { NewOrganization, Organization, OrganizationChange } from '../../schemas/access.ts';
import type { Config } from '../../schemas/config/index.ts';
import { toSlug } from '../core/slug.ts';
import { can } from '../platform/actor.ts';
import { audit } from '../platform/audit.ts';
import type { Context } from '../platform/context.ts';
import { isSameValue } from '../platform/digest.ts';
import { conflict, forbidden, invalidField, notFound } from '../platform/errors.ts';
import { enqueue } from '../platform/jobs/enqueue.ts';
import { DEFAULT_TENANT, type Platform } from '../platform/platform.ts';
import { continueAs } from './internal/continue-as.ts';
import { loadActiveOwners, loadCallingUser, requireOwner } from './internal/guards.ts';
import { invalidateOrganization, saveOrganization } from './internal/organization-cache.ts';
import { loadCallerOrganizations } from './me.ts';
import { requirePerson } from './members.ts';
import {
  apiKeys,
  createBlankOrganization,
  findMembership,
  organizations,
  purgeOrganization,
  readOrganization,
  users,
  type OrganizationRecord,
} from './records.ts';
import { findActor } from './roles.ts';

const ID_LENGTH = 63;

const getLabels = ({ name, description }: OrganizationRecord) => ({ name, description });

function toOrganization(ctx: Context, organization: OrganizationRecord): Organization {
  const listed = findMembership(organization, ctx.actor.userId)?.role;
  const isAdmin = organization.id === ctx.tenant && can(ctx.actor, 'admin:write');
  const role = listed === 'owner' || !isAdmin ? (listed ?? 'member') : 'admin';
  return { id: organization.id, ...getLabels(organization), role, deletable: organization.made_by_hand };
}

const isConfigured = ({ tenants, auth }: Config, id: string) =>
  Object.hasOwn(tenants, id) || Object.values(auth?.tenant_ids ?? {}).includes(id);

/** The request as it acts in organization `id`, where the caller must be an admin in their own right. */
export async function enterAsAdmin(platform: Platform, ctx: Context, id: string): Promise<Context> {
  if (id === ctx.tenant) return ctx;
  const user = ctx.actor.type === 'user' ? await loadCallingUser(ctx, ctx.store) : undefined;
  const actor = user && findActor(ctx.config, user, await readOrganization(ctx.store, id));
  if (!actor) throw notFound('That organization');
  if (actor.role !== 'admin') throw forbidden('You are not an admin of that organization');
  return continueAs(platform, ctx, { tenant: id, actor });
}

export const listOrganizations = async (ctx: Context): Promise<Organization[]> =>
  (await loadCallerOrganizations(ctx)).map(({ organization }) => toOrganization(ctx, organization));

export const describeOrganization = async (ctx: Context): Promise<Organization> =>
  toOrganization(ctx, await readOrganization(ctx.store, ctx.tenant));

/** The default tenant's admins run the installation. They can make a new tenant, but not take an existing one. */
export async function createOrganization(platform: Platform, ctx: Context, wanted: NewOrganization) {
  if (ctx.tenant !== DEFAULT_TENANT)
    throw forbidden('Only admins of the default organization may create others');
  const id = wanted.id ?? toSlug(wanted.name, ID_LENGTH);
  if (!id)
    throw invalidField('id', 'is needed, because the name has no Latin letter or digit to make one from');
  const ownerId = wanted.owner ? (await requirePerson(ctx, wanted.owner, 'owner')).sub : ctx.actor.userId;
  if (!ownerId) throw invalidField('owner', 'is needed, because this API key belongs to nobody');
  const awaitsItsPeople = ctx.config.auth?.tenant_claim !== undefined && isConfigured(platform.config, id);

  return ctx.store.transaction(async (tx) => {
    const [existing, owner, keys] = await Promise.all([
      tx.get(organizations, id),
      tx.get(users, ownerId),
      tx.query(apiKeys, 'ofTenant', { equal: { tenant: id }, limit: 1 }),
    ]);
    if (existing || id === DEFAULT_TENANT || awaitsItsPeople || keys.items.length > 0) {
      throw conflict(`The id ${id} is taken. Choose another.`);
    }
    if (!owner) throw notFound('The owner');
    const organization: OrganizationRecord = {
      ...createBlankOrganization(id),
      name: wanted.name.trim(),
      description: wanted.description ?? '',
      made_by_hand: true,
      members: [{ sub: ownerId, role: 'owner', guest_role: 'developer' }],
    };
    tx.put(organizations, id, organization);
    tx.put(users, ownerId, { ...owner, member_of: [...owner.member_of, id] });
    const after = { ...getLabels(organization), owner: owner.email ?? ownerId };
    audit(ctx, tx, { action: 'organization.created', id, name: organization.name, after });
    return toOrganization(ctx, organization);
  });
}

export const updateOrganization = (ctx: Context, change: OrganizationChange): Promise<Organization> =>
  ctx.store.transaction(async (tx) => {
    const old = await readOrganization(tx, ctx.tenant);
    const updated = { ...old, ...change, name: change.name?.trim() ?? old.name };
    const [before, after] = [getLabels(old), getLabels(updated)];
    if (!isSameValue(before, after)) {
      saveOrganization(ctx, tx, updated);
      audit(ctx, tx, { action: 'organization.updated', id: ctx.tenant, name: updated.name, before, after });
    }
    return toOrganization(ctx, updated);
  });

/** Shuts everyone out and queues the erasure. It is audited in the default tenant, whose log is not erased. */
export async function deleteOrganization(platform: Platform, ctx: Context, id: string): Promise<void> {
  const inside = await enterAsAdmin(platform, ctx, id);
  const outside = continueAs(platform, ctx, { tenant: DEFAULT_TENANT, actor: ctx.actor });
  await outside.store.transaction(async (tx) => {
    const organization = await readOrganization(tx, id);
    requireOwner(inside, await loadActiveOwners(tx, organization), 'delete it');
    if (!organization.made_by_hand)
      throw conflict('Only an organization that was made in the portal can be deleted');
    if (isConfigured(platform.config, id))
      throw conflict(`portico.yaml still names ${id}. Take it out there first.`);
    tx.put(organizations, id, { ...organization, deleted: true });
    audit(outside, tx, {
      action: 'organization.deleted',
      id,
      name: organization.name,
      before: getLabels(organization),
    });
    enqueue(inside, tx, purgeOrganization, null, { key: id });
  });
  await inside.store.transaction((tx) => invalidateOrganization(inside, tx));
}
