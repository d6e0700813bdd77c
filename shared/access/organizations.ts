import type { NewOrganization, Organization, OrganizationChange } from '../../schemas/access.ts';
import type { Config } from '../../schemas/config/index.ts';
import { slugOf } from '../core/slug.ts';
import { can } from '../platform/actor.ts';
import { audit } from '../platform/audit.ts';
import type { Context } from '../platform/context.ts';
import { sameValue } from '../platform/digest.ts';
import { conflict, forbidden, invalidField, notFound } from '../platform/errors.ts';
import { enqueue } from '../platform/jobs/enqueue.ts';
import { DEFAULT_TENANT, type Platform } from '../platform/platform.ts';
import { continueAs } from './continue-as.ts';
import { activeOwners, callingUser, demandOwner } from './guards.ts';
import { purgeOrganization } from './jobs.ts';
import { organizationsOfCaller } from './me.ts';
import { findPerson } from './members.ts';
import { noteOrganizationChange, saveOrganization } from './organization-cache.ts';
import {
  apiKeys,
  blankOrganization,
  membershipOf,
  organizations,
  readOrganization,
  users,
  type OrganizationRecord,
} from './records.ts';
import { actorIn } from './roles.ts';

const ID_LENGTH = 63;

const labelsOf = ({ name, description }: OrganizationRecord) => ({ name, description });

function shown(ctx: Context, organization: OrganizationRecord): Organization {
  const listed = membershipOf(organization, ctx.actor.userId)?.role;
  const isAdmin = organization.id === ctx.tenant && can(ctx.actor, 'admin:write');
  const role = listed === 'owner' || !isAdmin ? (listed ?? 'member') : 'admin';
  return { id: organization.id, ...labelsOf(organization), role, deletable: organization.made_by_hand };
}

const isConfigured = ({ tenants, auth }: Config, id: string) =>
  Object.hasOwn(tenants, id) || Object.values(auth?.tenant_ids ?? {}).includes(id);

/** The request as it acts in organization `id`, where the caller must be an admin in their own right. */
export async function enterAsAdmin(platform: Platform, ctx: Context, id: string): Promise<Context> {
  if (id === ctx.tenant) return ctx;
  const user = ctx.actor.type === 'user' ? await callingUser(ctx, ctx.store) : undefined;
  const actor = user && actorIn(ctx.config, user, await readOrganization(ctx.store, id));
  if (!actor) throw notFound('That organization');
  if (actor.role !== 'admin') throw forbidden('You are not an admin of that organization');
  return continueAs(platform, ctx, { tenant: id, actor });
}

export const listOrganizations = async (ctx: Context): Promise<Organization[]> =>
  (await organizationsOfCaller(ctx)).map(({ organization }) => shown(ctx, organization));

export const describeOrganization = async (ctx: Context): Promise<Organization> =>
  shown(ctx, await readOrganization(ctx.store, ctx.tenant));

/** The default tenant's admins run the installation. They can make a new tenant, but not take an existing one. */
export async function createOrganization(platform: Platform, ctx: Context, wanted: NewOrganization) {
  if (ctx.tenant !== DEFAULT_TENANT)
    throw forbidden('Only admins of the default organization may create others');
  const id = wanted.id ?? slugOf(wanted.name, ID_LENGTH);
  if (!id)
    throw invalidField('id', 'is needed, because the name has no Latin letter or digit to make one from');
  const ownerId = wanted.owner ? (await findPerson(ctx, wanted.owner, 'owner')).sub : ctx.actor.userId;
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
      ...blankOrganization(id),
      name: wanted.name.trim(),
      description: wanted.description ?? '',
      made_by_hand: true,
      members: [{ sub: ownerId, role: 'owner', guest_role: 'developer' }],
    };
    tx.put(organizations, id, organization);
    tx.put(users, ownerId, { ...owner, member_of: [...owner.member_of, id] });
    const after = { ...labelsOf(organization), owner: owner.email ?? ownerId };
    audit(ctx, tx, { action: 'organization.created', id, name: organization.name, after });
    return shown(ctx, organization);
  });
}

export const updateOrganization = (ctx: Context, change: OrganizationChange): Promise<Organization> =>
  ctx.store.transaction(async (tx) => {
    const old = await readOrganization(tx, ctx.tenant);
    const updated = { ...old, ...change, name: change.name?.trim() ?? old.name };
    const [before, after] = [labelsOf(old), labelsOf(updated)];
    if (!sameValue(before, after)) {
      saveOrganization(ctx, tx, updated);
      audit(ctx, tx, { action: 'organization.updated', id: ctx.tenant, name: updated.name, before, after });
    }
    return shown(ctx, updated);
  });

/** Shuts everyone out and has the data erased. The entry goes in the default tenant's log, beside that of its creation. */
export async function deleteOrganization(platform: Platform, ctx: Context, id: string): Promise<void> {
  const inside = await enterAsAdmin(platform, ctx, id);
  const outside = continueAs(platform, ctx, { tenant: DEFAULT_TENANT, actor: ctx.actor });
  await outside.store.transaction(async (tx) => {
    const organization = await readOrganization(tx, id);
    demandOwner(inside, await activeOwners(tx, organization), 'delete it');
    if (!organization.made_by_hand)
      throw conflict('Only an organization that was made in the portal can be deleted');
    if (isConfigured(platform.config, id))
      throw conflict(`portico.yaml still names ${id}. Take it out there first.`);
    tx.put(organizations, id, { ...organization, deleted: true });
    audit(outside, tx, {
      action: 'organization.deleted',
      id,
      name: organization.name,
      before: labelsOf(organization),
    });
    enqueue(inside, tx, purgeOrganization, null, { key: id });
  });
  await inside.store.transaction((tx) => noteOrganizationChange(inside, tx));
}
