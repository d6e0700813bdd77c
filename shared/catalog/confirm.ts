import { formatReference } from '../core/reference.ts';
import { requirePermission } from '../platform/actor.ts';
import { audit } from '../platform/audit.ts';
import type { Context } from '../platform/context.ts';
import { conflict } from '../platform/errors.ts';
import { API_SCOPE } from './claim.ts';
import { listAddresses } from './confirmed-members.ts';
import { loadForChange } from './edit.ts';
import { isSameOwner } from './owner-hold.ts';
import { loadChangeCheck } from './ownership.ts';
import type { EntityRecord } from './record.ts';
import { saveRevision, type EntityRevision } from './save.ts';

const keepClaims = (before: EntityRecord): EntityRevision => {
  return { key: before.key, before, claims: before.claims, scope: API_SCOPE };
};

/** The caller names the addresses that they saw, so one that was added meanwhile gains nothing. */
export async function confirmMembers(ctx: Context, id: string, addresses: string[]): Promise<void> {
  requirePermission(ctx.actor, 'entity:manage');
  await ctx.store.transaction(async (tx) => {
    const { record, row } = await loadForChange(tx, id, () => true);
    const listed = new Set(listAddresses(row.entity));
    const absent = addresses.find((address) => !listed.has(address));
    if (absent) throw conflict(`${row.entity.name} does not list ${absent}`, { members: [...listed] });
    saveRevision(ctx, tx, { ...keepClaims(record), confirms: addresses });
  });
}

/** Gives the rights over an entity to the owner that it shows, if that is still the one that the caller saw. */
export async function confirmOwner(ctx: Context, id: string, seen: string | null): Promise<EntityRecord> {
  const mayChange = await loadChangeCheck(ctx);
  return ctx.store.transaction(async (tx) => {
    const { record, row } = await loadForChange(tx, id, mayChange);
    const [name, { owner_ref }] = [formatReference(row.entity), row.entity];
    if (!isSameOwner(seen, owner_ref))
      throw conflict(`The sources of ${name} now name ${owner_ref ?? 'nobody'} as its owner`, { owner_ref });
    if (!row.held_by) return record;
    audit(ctx, tx, {
      action: 'entity.confirmed',
      id: record.id,
      name,
      before: row.held_by,
      after: { owner_ref },
    });
    return saveRevision(ctx, tx, { ...keepClaims(record), endsHold: true }).record;
  });
}
