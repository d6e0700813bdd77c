import { listPermissions } from '../../../schemas/permissions.ts';
import type { Actor } from '../../platform/actor.ts';
import { getIsoNow } from '../../platform/clock.ts';
import type { Context } from '../../platform/context.ts';
import { sha256 } from '../../platform/digest.ts';
import { forbidden, unauthenticated } from '../../platform/errors.ts';
import { accessLimits } from '../../platform/limits/access.ts';
import { DEFAULT_TENANT } from '../../platform/platform.ts';
import { apiKeys, users, type ApiKeyRecord } from '../records.ts';
import { findActor, outranks } from '../roles.ts';
import type { Credential, ResolvedCaller } from './caller-cache.ts';

type Creator = Pick<Actor, 'role' | 'groups' | 'email' | 'trustedEmail'> & { home: string };

/** The key's creator as they are now. */
async function loadCreator(
  ctx: Context,
  { tenant, user_id, role, groups }: ApiKeyRecord,
  { loadOrganization }: Credential,
): Promise<Creator> {
  const nobody = { role, groups, email: null, trustedEmail: null, home: tenant };
  if (user_id === null && tenant === DEFAULT_TENANT) return nobody;
  const [organization, user] = await Promise.all([
    loadOrganization(tenant),
    user_id === null ? undefined : ctx.store.get(users, user_id),
  ]);
  if (organization.deleted) throw unauthenticated("This API key's organization was deleted");
  if (user_id === null) return nobody;
  const actor = user && findActor(ctx.config, user, organization);
  if (!actor) throw unauthenticated('The person who made this API key no longer has access');
  return { ...actor, home: user.tenant };
}

async function recordUse(ctx: Context, record: ApiKeyRecord): Promise<void> {
  const isDue = ({ last_used_at }: ApiKeyRecord) =>
    !last_used_at || ctx.clock.now() - Date.parse(last_used_at) >= accessLimits.keyStampMs;
  if (!isDue(record)) return;
  await ctx.store
    .transaction(async (tx) => {
      const current = await tx.get(apiKeys, record.hash);
      if (current && isDue(current))
        tx.put(apiKeys, record.hash, { ...current, last_used_at: getIsoNow(ctx.clock) });
    })
    .catch((error: unknown) => ctx.log.warn({ err: error }, "An API key's last use could not be saved"));
}

export async function authenticateKey(ctx: Context, credential: Credential): Promise<ResolvedCaller> {
  const { secret, organization } = credential;
  const record = await ctx.store.get(apiKeys, sha256(secret));
  if (!record) throw unauthenticated('This API key is not known. It may have been revoked.');
  const { id, name, tenant, expires_at, user_id } = record;
  const expiresAt = expires_at ? Date.parse(expires_at) : Infinity;
  if (expiresAt <= ctx.clock.now()) throw unauthenticated(`This API key expired at ${expires_at}`);
  if (organization && organization !== tenant) {
    throw forbidden(`An API key works only in the organization where it was made, which is ${tenant}`);
  }

  const { home, email, trustedEmail, groups, ...creator } = await loadCreator(ctx, record, credential);
  const role = outranks(record.role, creator.role) ? creator.role : record.role;
  const permissions = listPermissions(role).filter(
    (permission) => record.permissions?.includes(permission) ?? true,
  );
  await recordUse(ctx, record);
  const actor: Actor = {
    type: 'api_key',
    id,
    name,
    email,
    trustedEmail,
    role,
    permissions,
    groups,
    userId: user_id,
  };
  return { admission: { tenant, actor }, home, expiresAt };
}
