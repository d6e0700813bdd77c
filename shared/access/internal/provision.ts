import { TenantId } from '../../../schemas/access.ts';
import type { AuthSettings } from '../../../schemas/config/access.ts';
import { audit } from '../../platform/audit.ts';
import { getIsoNow } from '../../platform/clock.ts';
import type { Context } from '../../platform/context.ts';
import { isSameValue, sha256 } from '../../platform/digest.ts';
import { loadParts } from '../../platform/feature.ts';
import type { OidcIdentity } from '../../platform/identity/claims.ts';
import { requireAuthSettings } from '../../platform/identity/provider.ts';
import { SignInError } from '../../platform/identity/sign-in-error.ts';
import { getTrustedEmail, usesEmailAsGroup } from '../../platform/identity/trusted-email.ts';
import { enqueue } from '../../platform/jobs/enqueue.ts';
import { DEFAULT_TENANT, type Platform } from '../../platform/platform.ts';
import type { Transaction } from '../../platform/store/transaction.ts';
import {
  createBlankOrganization,
  organizations,
  syncPerson,
  users,
  type GroupMemberships,
  type OrganizationRecord,
  type UserRecord,
} from '../records.ts';
import { findEffectiveRole, toAuditActor } from '../roles.ts';
import { saveUser, withDirectoryGroups, withGroups } from '../users.ts';
import { invalidateCallers } from './caller-cache.ts';
import { continueAs } from './continue-as.ts';
import { saveOrganization } from './organization-cache.ts';
import { denyUnverified, findDenial, SignInDeniedError } from './sign-in-conditions.ts';

const TENANT_ID = new RegExp(TenantId.pattern ?? '');

function getTenantId({ organization }: OidcIdentity, { tenant_claim, tenant_ids }: AuthSettings): string {
  if (tenant_claim === undefined) return DEFAULT_TENANT;
  if (!organization)
    throw new SignInDeniedError('INVALID_CLAIMS', `The claim ${tenant_claim} is missing or empty`);
  const configured = Object.hasOwn(tenant_ids, organization) ? tenant_ids[organization] : undefined;
  // The value is opaque: two that differ only in case are two organizations.
  return (
    configured ?? (TENANT_ID.test(organization) ? organization : `org-${sha256(organization).slice(0, 20)}`)
  );
}

function requireOpen({ id, deleted, made_by_hand }: OrganizationRecord, { tenant_ids }: AuthSettings): void {
  if (deleted) throw new SignInDeniedError('ORGANIZATION_UNAVAILABLE', `The organization ${id} was deleted`);
  // Otherwise its creator would be admin of a company that signs in later under the same id.
  if (made_by_hand && !Object.values(tenant_ids).includes(id)) {
    throw new SignInDeniedError(
      'ORGANIZATION_UNAVAILABLE',
      `${id} was made in the portal, and auth.tenant_ids does not name it`,
    );
  }
}

/** A person who moves here from another tenant keeps none of the role, groups or status that they had there. */
const createUserRecord = (
  ctx: Context,
  { sub, name }: OidcIdentity,
  elsewhere: UserRecord | undefined,
): UserRecord => ({
  sub,
  name,
  tenant: ctx.tenant,
  email: null,
  email_verified: null,
  provider_groups: [],
  directory_groups: [],
  assigned_role: null,
  deactivated_by: null,
  member_of: elsewhere?.member_of ?? [],
  login_epoch: elsewhere ? elsewhere.login_epoch + 1 : 0,
  created_at: getIsoNow(ctx.clock),
  last_sign_in_at: null,
});

async function upsertUser(
  ctx: Context,
  tx: Transaction,
  identity: OidcIdentity,
  directoryGroups: GroupMemberships | undefined,
) {
  const { sub, name, email, email_from_claim, groups = [] } = identity;
  const [stored, existing] = await Promise.all([tx.get(users, sub), tx.get(organizations, ctx.tenant)]);
  const organization = existing ?? {
    ...createBlankOrganization(ctx.tenant),
    ...getNameFromClaim(ctx, identity),
  };
  requireOpen(organization, requireAuthSettings(ctx));
  if (!existing) saveOrganization(ctx, tx, organization);

  const known = stored?.tenant === ctx.tenant ? stored : undefined;
  // When the userinfo endpoint is down, keep the stored `email_verified` of the same address.
  const earlier = identity.isPartial && known?.email === email ? known.email_verified : null;
  const email_verified = identity.email_verified ?? earlier;
  const named = {
    ...(known ?? createUserRecord(ctx, identity, stored)),
    name,
    email,
    email_verified,
    email_from_claim,
  };
  let user = withGroups(named, 'provider_groups', groups);
  if (directoryGroups) user = withDirectoryGroups(user, directoryGroups.groups, directoryGroups.group_ids);
  const hasDirectory = Object.keys(ctx.config.directory ?? {}).length > 0;
  // With the directory gone, nothing would ever take its groups away.
  if (!hasDirectory) {
    user.directory_groups = [];
    delete user.directory_group_ids;
  }
  delete user.refused;
  if (!isSameValue(user, known)) saveUser(ctx, tx, known, user);
  if (!existing && ctx.tenant !== DEFAULT_TENANT) {
    audit(ctx, tx, { action: 'organization.created', id: ctx.tenant, name: organization.name });
  }
  if (!known && hasDirectory) enqueue(ctx, tx, syncPerson, { sub, email }, { key: sub });
  return { user, organization, formerTenant: known ? undefined : stored?.tenant };
}

const getNameFromClaim = (ctx: Context, { organization }: OidcIdentity) =>
  organization && ctx.tenant !== DEFAULT_TENANT ? { name: organization } : {};

/** Marks a known user as refused, so that their keys and other logins stop too. Creates no new user. */
async function markRefused(platform: Platform, outer: Context, { sub }: OidcIdentity): Promise<void> {
  await outer.store.transaction(async (tx) => {
    const user = await tx.get(users, sub);
    if (!user || user.refused) return;
    const ctx = continueAs(platform, outer, { tenant: user.tenant, actor: toAuditActor(user) });
    saveUser(ctx, tx, user, { ...user, refused: true, login_epoch: user.login_epoch + 1 });
  });
}

/**
 * Creates or updates the user that the provider describes, and throws unless they may come in. Someone with no
 * role is recorded all the same, so that an admin can give them one.
 */
export async function provisionUser(platform: Platform, outer: Context, identity: OidcIdentity) {
  const auth = requireAuthSettings(outer);
  const { sub, email } = identity;
  const refusal = findDenial(auth, identity);
  if (refusal) {
    await markRefused(platform, outer, identity);
    throw refusal;
  }
  const ctx = continueAs(platform, outer, {
    tenant: getTenantId(identity, auth),
    actor: toAuditActor(identity),
  });

  const directoryGroups = identity.groups ? undefined : await lookUpGroups(ctx, identity);
  const lacksGroups = !identity.groups && !directoryGroups;
  const missing = new SignInDeniedError(
    'GROUPS_CLAIM_MISSING',
    `No claim ${auth.groups_claim} came for ${email ?? sub}`,
  );
  if (lacksGroups && identity.groupsWithheld) throw missing;

  const { user, organization } = await ctx.store.transaction(async (tx) => {
    const { formerTenant, ...recorded } = await upsertUser(ctx, tx, identity, directoryGroups);
    if (formerTenant)
      invalidateCallers(continueAs(platform, ctx, { tenant: formerTenant, actor: ctx.actor }), tx);
    return recorded;
  });
  if (user.deactivated_by)
    throw new SignInDeniedError('ACCOUNT_DEACTIVATED', `${email ?? sub} is deactivated`);
  if (findEffectiveRole(ctx.config, user, organization)) return { ctx, user };
  if (usesEmailAsGroup(auth) && !getTrustedEmail(auth, identity)) throw denyUnverified(identity);
  throw lacksGroups
    ? missing
    : new SignInDeniedError('NO_ROLES', `No group of ${email ?? sub} is mapped to a role`);
}

declare module '../../platform/feature.ts' {
  interface FeatureParts {
    fetchDirectoryGroups: (ctx: Context, person: OidcIdentity) => Promise<GroupMemberships | undefined>;
  }
}

async function lookUpGroups(ctx: Context, identity: OidcIdentity): Promise<GroupMemberships | undefined> {
  const { sub, email } = identity;
  const [fetchGroups] = await loadParts(ctx.features, 'fetchDirectoryGroups');
  return fetchGroups?.(ctx, identity).catch((error: unknown) => {
    ctx.log.warn({ err: error }, "The directory could not give a person's groups");
    throw new SignInError(
      'GROUPS_CLAIM_MISSING',
      `No groups came for ${email ?? sub}, and the directory failed`,
      { cause: error },
    );
  });
}
