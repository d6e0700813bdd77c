import { setImmediate } from 'node:timers/promises';
import type { EntityDraft } from '../../schemas/entity.ts';
import { countJsonBytes, toBatches } from '../core/batches.ts';
import { formatReference, toEntityKey } from '../core/reference.ts';
import { hasNameConflict } from '../formats/name-conflict.ts';
import { requirePermission } from '../platform/actor.ts';
import type { Context } from '../platform/context.ts';
import { invalid } from '../platform/errors.ts';
import type { StoreReader } from '../platform/store/reader.ts';
import { commitOrSplit } from '../platform/store/split-commit.ts';
import { findApiClaim, resolveHigherSources, reviseApiClaim } from './api-claim.ts';
import { API_SCOPE } from './claim.ts';
import { loadCatalog, type Catalog } from './entity-index.ts';
import { loadChangeCheck, notTheOwner, requireCanCreate, type EntityChangeCheck } from './ownership.ts';
import { entityRecords, isLive } from './record.ts';
import { toEntityRow } from './rows.ts';
import { previewRevision, saveRevision, type EntityRevision } from './save.ts';
import { ENTITY_BATCH } from './sync-claims.ts';

export interface AppliedDraft {
  /** Null for an entity that a dry run would create. */
  id: string | null;
  draft: EntityDraft;
  action: 'created' | 'updated' | 'unchanged';
  /** In a dry run: the entity before and after a change, with digests for its large values. */
  before?: EntityDraft;
  after?: EntityDraft;
}

interface ApplyItem {
  draft: EntityDraft;
  /** Where the entity is stored now, which differs from the draft's key if its kind is changing. */
  storedKey: string;
}

/**
 * In Backstage and Shoehorn a name is one entity whatever its type, but our kind follows the type.
 * So a draft that is new to us may be an applied entity whose type has changed.
 */
function findStoredKey(draft: EntityDraft, catalog: Catalog, taken: Set<string>): string {
  const key = toEntityKey(draft);
  if (catalog.byKey(key)) return key;
  const former = catalog
    .listByName(draft)
    .find(
      (row) =>
        hasNameConflict(row, draft) &&
        row.sources.every(({ scope }) => scope === API_SCOPE) &&
        !taken.has(toEntityKey(row.entity)),
    );
  if (former) taken.add(toEntityKey(former.entity));
  return former ? toEntityKey(former.entity) : key;
}

/** Throws if any of the items may not be applied. */
async function planApply(ctx: Context, store: StoreReader, items: ApplyItem[], mayChange: EntityChangeCheck) {
  const keys = [...new Set(items.flatMap(({ draft, storedKey }) => [toEntityKey(draft), storedKey]))];
  const records = new Map((await store.getMany(entityRecords, keys)).map((record) => [record?.key, record]));
  for (const { draft } of items)
    if (!isLive(records.get(toEntityKey(draft)))) await requireCanCreate(ctx, store, draft);
  return items.map(({ draft, storedKey }): { revision: EntityRevision; applied: AppliedDraft } => {
    const [atKey, former] = [records.get(toEntityKey(draft)), records.get(storedKey)];
    const isMoving =
      !isLive(atKey) && !atKey?.owner_hold && former?.claims.length === 1 && findApiClaim(former);
    const before = isMoving ? former : atKey;
    const previous = findApiClaim(before);
    const overlay = resolveHigherSources(before) && (previous ? previous.overlay : true);
    const revision = reviseApiClaim(ctx, before, draft, { overlay, mayBeStale: true });
    const { outcome, was, is } = previewRevision(ctx, revision);
    const action = outcome === 'deleted' ? 'updated' : outcome;
    if (action !== 'unchanged') requirePermission(ctx.actor, was ? 'entity:update' : 'entity:create');
    // Anyone may describe an inferred entity that has no owner, since they could have created it first.
    const isUnclaimed =
      !was?.shown.owner_ref &&
      !before?.owner_hold &&
      before?.claims.every(({ source }) => source.type === 'inferred');
    const row = action === 'updated' && was && !isUnclaimed && toEntityRow(was.record, was.resolution);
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
): Promise<AppliedDraft[]> {
  const taken = new Set<string>();
  for (const draft of drafts) {
    if (taken.has(toEntityKey(draft))) throw invalid(`${formatReference(draft)} is given twice`);
    taken.add(toEntityKey(draft));
  }
  const [catalog, mayChange] = await Promise.all([loadCatalog(ctx), loadChangeCheck(ctx)]);
  const items = drafts.map((draft) => ({ draft, storedKey: findStoredKey(draft, catalog, taken) }));
  const groups = toBatches(items, { ...ENTITY_BATCH, getSize: ({ draft }) => countJsonBytes(draft) });

  // A single batch is checked by its own transaction.
  if (dryRun || groups.length > 1) {
    const planned: AppliedDraft[] = [];
    for (const group of groups) {
      for (const { applied } of await planApply(ctx, ctx.store, group, mayChange))
        if (dryRun) planned.push(applied);
      await setImmediate();
    }
    if (dryRun) return planned;
  }
  const results: AppliedDraft[] = [];
  const commit = (group: typeof items) =>
    ctx.store.transaction(async (tx) =>
      (await planApply(ctx, tx, group, mayChange)).map(({ revision, applied: { id, draft, action } }) => ({
        id: action === 'unchanged' ? id : saveRevision(ctx, tx, revision).record.id,
        draft,
        action,
      })),
    );
  for (const group of groups) {
    results.push(...(await commitOrSplit(group, commit)).flat());
    await setImmediate();
  }
  return results;
}
