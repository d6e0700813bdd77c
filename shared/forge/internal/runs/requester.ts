// A run may wait for months, so its requester's rights are looked up again whenever they are needed.

import { listPermissions } from '../../../../schemas/permissions.ts';
import { apiKeys, readOrganization, users } from '../../../access/records.ts';
import { findActor, outranks } from '../../../access/roles.ts';
import { can, type Actor } from '../../../platform/actor.ts';
import type { Context } from '../../../platform/context.ts';
import { conflict } from '../../../platform/errors.ts';
import type { RunRecord } from './record.ts';

async function loadUserActor({ store, config, tenant }: Context, sub: string): Promise<Actor | undefined> {
  const [user, organization] = await Promise.all([store.get(users, sub), readOrganization(store, tenant)]);
  return user && findActor(config, user, organization);
}

async function loadKeyActor(ctx: Context, asked: Actor): Promise<Actor | undefined> {
  const [key] = await ctx.store.list(apiKeys, 'byId', { equal: { key_id: asked.id, tenant: ctx.tenant } });
  if (!key || (key.expires_at && Date.parse(key.expires_at) <= ctx.clock.now())) return undefined;
  const creator = key.user_id
    ? await loadUserActor(ctx, key.user_id)
    : { ...key, email: null, trustedEmail: null };
  if (!creator) return undefined;
  const { email, trustedEmail, groups } = creator;
  const role = outranks(key.role, creator.role) ? creator.role : key.role;
  const permissions = listPermissions(role).filter((each) => key.permissions?.includes(each) ?? true);
  return { ...asked, email, trustedEmail, groups, role, permissions };
}

/** The requester as they are now, if they may still run molds. */
export async function loadRequester(ctx: Context, { requester }: RunRecord): Promise<Actor | undefined> {
  if (requester.type === 'system') return requester;
  const actor = await (requester.type === 'user'
    ? loadUserActor(ctx, requester.id)
    : loadKeyActor(ctx, requester));
  return actor && can(actor, 'template:run') ? actor : undefined;
}

export const describeLostAccess = ({ requester: { type, name } }: RunRecord): string =>
  `${type === 'api_key' ? `The API key ${name}` : name} requested this run, and may no longer run molds`;

export async function requireRequester(ctx: Context, run: RunRecord): Promise<void> {
  if (!(await loadRequester(ctx, run))) throw conflict(describeLostAccess(run));
}
