// Rules that keep an organization from losing the people who run it.

import type { Context } from '../../platform/context.ts';
import { conflict, forbidden } from '../../platform/errors.ts';
import type { StoreReader } from '../../platform/store/reader.ts';
import { users, type OrganizationRecord, type UserRecord } from '../records.ts';
import { findActor } from '../roles.ts';

export const loadCallingUser = async (ctx: Context, reader: StoreReader): Promise<UserRecord | undefined> =>
  ctx.actor.userId === null ? undefined : reader.get(users, ctx.actor.userId);

/** `caller` and `organization` are as a change would leave them. */
export function requireStillAdmin(
  ctx: Context,
  caller: UserRecord | undefined,
  organization: OrganizationRecord,
) {
  if (!caller || findActor(ctx.config, caller, organization)?.role === 'admin') return;
  throw conflict('This change would take away your own admin role. Ask another admin to make it.');
}

/** The owners who can still sign in. */
export async function loadActiveOwners(
  reader: StoreReader,
  { members }: OrganizationRecord,
): Promise<string[]> {
  const subs = members.filter(({ role }) => role === 'owner').map(({ sub }) => sub);
  return (await reader.getMany(users, subs)).flatMap((user) =>
    user && !user.deactivated_by ? user.sub : [],
  );
}

/** The caller must already be an admin. With no active owner any admin passes, so that one can be named. */
export function requireOwner({ actor }: Context, owners: string[], deed: string): void {
  if (actor.userId === null || owners.length === 0 || owners.includes(actor.userId)) return;
  throw forbidden(`Only an owner of the organization may ${deed}`);
}

export function requireAnotherOwner(owners: string[], leaving: string): void {
  if (owners.length !== 1 || owners[0] !== leaving) return;
  throw conflict('The last owner cannot leave or step down. Make someone else an owner first.');
}
