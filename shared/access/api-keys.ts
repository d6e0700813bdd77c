import { randomUUID } from 'node:crypto';
import type { ApiKey, CreatedApiKey, NewApiKey } from '../../schemas/access.ts';
import type { Page, Paging } from '../../schemas/common.ts';
import { listPermissions } from '../../schemas/permissions.ts';
import { can, requirePermission } from '../platform/actor.ts';
import { audit } from '../platform/audit.ts';
import { getIsoNow } from '../platform/clock.ts';
import type { Context } from '../platform/context.ts';
import { sha256 } from '../platform/digest.ts';
import { conflict, forbidden, invalidField, notFound, unauthenticated } from '../platform/errors.ts';
import { accessLimits } from '../platform/limits/access.ts';
import type { Transaction } from '../platform/store/transaction.ts';
import { invalidateCallers } from './internal/caller-cache.ts';
import { apiKeys, users, type ApiKeyRecord } from './records.ts';
import { outranks } from './roles.ts';
import { createToken } from './secret-token.ts';

const PREFIX = 'portico_';
const SHOWN_CHARACTERS = PREFIX.length + 4;

const toApiKey = ({ hash, tenant, user_id, groups, ...key }: ApiKeyRecord): ApiKey => key;
const toAuditFields = ({ name, role, permissions, expires_at }: ApiKey) => ({
  name,
  role,
  permissions,
  expires_at,
});

async function loadKeyById(ctx: Context, tx: Transaction, id: string): Promise<ApiKeyRecord | undefined> {
  if (id.length !== randomUUID().length) return undefined;
  return (await tx.list(apiKeys, 'byId', { equal: { key_id: id, tenant: ctx.tenant } }))[0];
}

function requireGrantable({ actor }: Context, { role, permissions }: NewApiKey): void {
  if (outranks(role, actor.role))
    throw forbidden(`A key cannot have a role above your own, which is ${actor.role}`);
  const ofRole = listPermissions(role);
  const beyond = permissions?.find((permission) => !ofRole.includes(permission));
  if (beyond) throw invalidField('permissions', `has ${beyond}, which the role ${role} lacks`);
  for (const permission of permissions ?? ofRole) requirePermission(actor, permission);
}

/** A key made with another key lasts no longer than that one. */
async function resolveExpiry(
  ctx: Context,
  tx: Transaction,
  wanted: NewApiKey['expires_at'],
): Promise<string | null> {
  const time = wanted ? Date.parse(wanted) : Infinity;
  if (!(time > ctx.clock.now())) throw invalidField('expires_at', 'must be a time in the future');
  const latest =
    ctx.actor.type === 'api_key' ? (await loadKeyById(ctx, tx, ctx.actor.id))?.expires_at : undefined;
  if (latest && time > Date.parse(latest)) return latest;
  return wanted ? new Date(time).toISOString() : null;
}

async function requireRoomForKey(tx: Transaction, user_id: string): Promise<void> {
  const { keysPerPerson } = accessLimits;
  if ((await tx.list(apiKeys, 'ofUser', { equal: { user_id } })).length >= keysPerPerson)
    throw conflict(`One person may have ${keysPerPerson} API keys. Revoke one that you no longer use.`);
}

export async function createApiKey(ctx: Context, wanted: NewApiKey): Promise<CreatedApiKey> {
  requireGrantable(ctx, wanted);
  const { actor, tenant } = ctx;
  const user_id = actor.userId;
  const key = PREFIX + createToken();
  return ctx.store.transaction(async (tx) => {
    const user = user_id ? await tx.get(users, user_id) : undefined;
    if (user?.deactivated_by) throw unauthenticated('Your account is deactivated');
    if (user_id) await requireRoomForKey(tx, user_id);
    const record: ApiKeyRecord = {
      id: randomUUID(),
      hash: sha256(key),
      prefix: key.slice(0, SHOWN_CHARACTERS),
      tenant,
      name: wanted.name.trim(),
      role: wanted.role,
      permissions: wanted.permissions ? [...new Set(wanted.permissions)] : null,
      user_id,
      groups: user_id ? [] : actor.groups,
      created_by: { id: user_id ?? actor.id, name: user?.name ?? actor.name, email: actor.email },
      created_at: getIsoNow(ctx.clock),
      expires_at: await resolveExpiry(ctx, tx, wanted.expires_at),
      last_used_at: null,
    };
    tx.put(apiKeys, record.hash, record);
    audit(ctx, tx, {
      action: 'api_key.created',
      id: record.id,
      name: record.name,
      after: toAuditFields(record),
    });
    return { ...toApiKey(record), key };
  });
}

/** The caller's own keys, or with `all` the whole organization's. Newest first. */
export async function listApiKeys(ctx: Context, query: Paging & { all: boolean }): Promise<Page<ApiKey>> {
  const { all, offset, limit } = query;
  // A person can always list their keys. A key can list its creator's other keys only if it may create keys.
  if (ctx.actor.type === 'api_key') requirePermission(ctx.actor, 'apikey:create');
  if (all || ctx.actor.userId === null) requirePermission(ctx.actor, 'admin:read');
  const equal = { tenant: ctx.tenant, user_id: all ? undefined : ctx.actor.userId };
  const [{ items }, total] = await Promise.all([
    ctx.store.query(apiKeys, 'ofTenant', { equal, offset, limit }),
    ctx.store.count(apiKeys, 'ofTenant', { equal }),
  ]);
  return { data: items.map(toApiKey), pagination: { offset, limit, total } };
}

export function removeApiKey(ctx: Context, tx: Transaction, key: ApiKeyRecord): void {
  tx.delete(apiKeys, key.hash);
  invalidateCallers(ctx, tx);
  // A person's keys in other organizations are removed too, but must not appear in this one's audit log.
  if (key.tenant !== ctx.tenant) return;
  audit(ctx, tx, { action: 'api_key.revoked', id: key.id, name: key.name, before: toAuditFields(key) });
}

function canRevoke({ actor }: Context, key: ApiKeyRecord): boolean {
  if (can(actor, 'admin:write') || key.id === actor.id) return true;
  return (
    key.created_by.id === (actor.userId ?? actor.id) && (actor.type === 'user' || can(actor, 'apikey:create'))
  );
}

export const revokeApiKey = (ctx: Context, id: string): Promise<void> =>
  ctx.store.transaction(async (tx) => {
    const key = await loadKeyById(ctx, tx, id);
    if (!key || !canRevoke(ctx, key)) throw notFound('That API key');
    removeApiKey(ctx, tx, key);
  });
