import { setImmediate } from 'node:timers/promises';
import type { EntityDraft } from '../../schemas/entity.ts';
import { batches, jsonBytes } from '../core/batches.ts';
import { formatReference, keyOf } from '../core/reference.ts';
import { areRivals } from '../formats/rivals.ts';
import { demand } from '../platform/actor.ts';
import type { Context } from '../platform/context.ts';
import { invalid } from '../platform/errors.ts';
import type { Reader } from '../platform/store/reader.ts';
import { apiClaimOf, higherSources, reviseApiClaim } from './api-claim.ts';
import { API_SCOPE } from './claim.ts';
import { catalogOf, type Catalog } from './entity-index.ts';
import { changeCheckOf, demandMayCreate, notTheOwner, type ChangeCheck } from './ownership.ts';
import { entityRecords, isLive } from './record.ts';
import { toRow } from './rows.ts';
import { preview, save, type Revision } from './save.ts';
import { ENTITY_BATCH } from './sync-claims.ts';

export interface Applied {
  /** Null for an entity that a dry run would create. */
  id: string | null;
  draft: EntityDraft;
  action: 'created' | 'updated' | 'unchanged';
  /** In a dry run: the entity before and after a change, with digests for its large values. */
  before?: EntityDraft;
  after?: EntityDraft;
}

interface Item {
  draft: EntityDraft;
  /** Where the entity is stored now, which differs from the draft's key if its kind is changing. */
  storedKey: string;
}

/**
 * In Backstage and Shoehorn a name is one entity whatever its type, but our kind follows the type.
 * So a draft that is new to us may be an applied entity whose type has changed.
 */
function storedKeyOf(draft: EntityDraft, catalog: Catalog, taken: Set<string>): string {
  const key = keyOf(draft);
  if (catalog.byKey(key)) return key;
  const former = catalog
    .named(draft)
    .find(
      (row) =>
        areRivals(row, draft) &&
        row.sources.every(({ scope }) => scope === API_SCOPE) &&
        !taken.has(keyOf(row.entity)),
    );
  if (former) taken.add(keyOf(former.entity));
  return former ? keyOf(former.entity) : key;
}

/** Throws if any of the items may not be applied. */
async function plan(ctx: Context, store: Reader, items: Item[], mayChange: ChangeCheck) {
  const keys = [...new Set(items.flatMap(({ draft, storedKey }) => [keyOf(draft), storedKey]))];
  const records = new Map((await store.getMany(entityRecords, keys)).map((record) => [record?.key, record]));
  for (const { draft } of items)
    if (!isLive(records.get(keyOf(draft)))) await demandMayCreate(ctx, store, draft);
  return items.map(({ draft, storedKey }): { revision: Revision; applied: Applied } => {
    const [atKey, former] = [records.get(keyOf(draft)), records.get(storedKey)];
    const isMoving =
      !isLive(atKey) && !atKey?.owner_hold && former?.claims.length === 1 && apiClaimOf(former);
    const before = isMoving ? former : atKey;
    const previous = apiClaimOf(before);
    const overlay = higherSources(before) && (previous ? previous.overlay : true);
    const revision = reviseApiClaim(ctx, before, draft, { overlay, mayBeStale: true });
    const { outcome, was, is } = preview(ctx, revision);
    const action = outcome === 'deleted' ? 'updated' : outcome;
    if (action !== 'unchanged') demand(ctx.actor, was ? 'entity:update' : 'entity:create');
    // Describing an ownerless guess is as good as creating it, whichever of the two came first.
    const isUnclaimed =
      !was?.shown.owner_ref &&
      !before?.owner_hold &&
      before?.claims.every(({ source }) => source.type === 'inferred');
    const row = action === 'updated' && was && !isUnclaimed && toRow(was.record, was.resolution);
    if (row && !mayChange(row)) throw notTheOwner(row);
    return {
      revision,
      applied: { id: was && before ? before.id : null, draft, action, before: was?.shown, after: is?.shown },
    };
  });
}

/**
 * Creates or replaces what the API says about each entity, with the caller's permissions. It deletes nothing,
 * and the order does not matter. Everything is checked before anything is written.
 */
export async function applyDrafts(
  ctx: Context,
  drafts: readonly EntityDraft[],
  { dryRun = false }: { dryRun?: boolean } = {},
): Promise<Applied[]> {
  const taken = new Set<string>();
  for (const draft of drafts) {
    if (taken.has(keyOf(draft))) throw invalid(`${formatReference(draft)} is given twice`);
    taken.add(keyOf(draft));
  }
  const [catalog, mayChange] = await Promise.all([catalogOf(ctx), changeCheckOf(ctx)]);
  const items = drafts.map((draft) => ({ draft, storedKey: storedKeyOf(draft, catalog, taken) }));
  const groups = batches(items, { ...ENTITY_BATCH, sizeOf: ({ draft }) => jsonBytes(draft) });

  // A single batch is checked by its own transaction.
  if (dryRun || groups.length > 1) {
    const planned: Applied[] = [];
    for (const group of groups) {
      for (const { applied } of await plan(ctx, ctx.store, group, mayChange))
        if (dryRun) planned.push(applied);
      await setImmediate();
    }
    if (dryRun) return planned;
  }
  const results: Applied[] = [];
  for (const group of groups) {
    const done = await ctx.store.transaction(async (tx) =>
      (await plan(ctx, tx, group, mayChange)).map(({ revision, applied: { id, draft, action } }) => ({
        id: action === 'unchanged' ? id : save(ctx, tx, revision).record.id,
        draft,
        action,
      })),
    );
    results.push(...done);
    await setImmediate();
  }
  return results;
}
