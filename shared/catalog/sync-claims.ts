import { setImmediate } from 'node:timers/promises';
import { countJsonBytes, toBatches } from '../core/batches.ts';
import { getIsoNow } from '../platform/clock.ts';
import type { Context } from '../platform/context.ts';
import { isSameValue } from '../platform/digest.ts';
import { MIB } from '../platform/limits/units.ts';
import { CommitTooLargeError } from '../platform/store/driver.ts';
import { commitOrSplit } from '../platform/store/split-commit.ts';
import type { Transaction } from '../platform/store/transaction.ts';
import type { EntityClaim, OfferedClaim } from './claim.ts';
import { ClaimLedger } from './internal/ledger.ts';
import { getClaimPath, planSteps, type ClaimSyncOptions, type SyncStep } from './internal/sync-plan.ts';
import { packDraft } from './large-values.ts';
import { mayMove } from './owner-hold.ts';
import { entityRecords, type EntityRecord } from './record.ts';
import { saveRevision, type EntityRevision, type NewClaim } from './save.ts';

export type { ClaimSyncOptions };

/** An entity is written about four times over (record, index, audit before and after), and Firestore's emulator commits 4 MiB. */
export const ENTITY_BATCH = { count: 200, bytes: MIB / 2 };

/** Counts of the scope's keys: newly claimed, claimed differently, given up, and left as they were. */
export interface SyncCounts {
  created: number;
  updated: number;
  removed: number;
  unchanged: number;
}

function countChanges({ steps, unchanged }: ReturnType<typeof planSteps>): SyncCounts {
  const created = steps.filter(({ isNew, predecessor }) => isNew && !predecessor).length;
  const removed = steps.filter(({ holding }) => !holding).length;
  return { created, updated: steps.length - created - removed, removed, unchanged };
}

/** Replaces the scope's claims in place, so that the oldest claim stays first when a file changes or moves. */
function reviseClaims(
  scope: string,
  step: SyncStep,
  present: readonly EntityClaim[],
  now: string,
): NewClaim[] {
  const replaced = present.filter(
    (claim) => claim.scope === scope && !step.retained.has(getClaimPath(claim)),
  );
  const fresh = step.offered.map((offered): NewClaim => {
    const { bytes, ...packed } = packDraft(offered.draft);
    const sameType = replaced.filter(({ source }) => source.type === offered.source.type);
    const earlier = sameType.find((claim) => getClaimPath(claim) === getClaimPath(offered)) ?? sameType[0];
    const isSame = earlier && isSameValue([earlier.draft, earlier.large], [packed.draft, packed.large]);
    const dates = { created_at: earlier?.created_at ?? now, updated_at: isSame ? earlier.updated_at : now };
    return { ...packed, source: offered.source, scope, ...dates };
  });
  const take = (matches: (claim: EntityClaim) => boolean) => {
    const at = fresh.findIndex(matches);
    return at < 0 ? undefined : fresh.splice(at, 1)[0];
  };
  const isLike = (old: EntityClaim) => (claim: EntityClaim) => claim.source.type === old.source.type;
  const successors = new Map(
    replaced.map((old) => [
      old,
      take((claim) => isLike(old)(claim) && getClaimPath(claim) === getClaimPath(old)),
    ]),
  );
  const inPlace = present.flatMap((old) =>
    successors.has(old) ? (successors.get(old) ?? take(isLike(old)) ?? []) : old,
  );
  return [...inPlace, ...fresh];
}

function buildRevisions(
  scope: string,
  step: SyncStep,
  records: Map<string, EntityRecord | undefined>,
  now: string,
) {
  const revise = (each: SyncStep, before = records.get(each.key)): EntityRevision => ({
    key: each.key,
    before,
    claims: reviseClaims(scope, each, before?.claims ?? [], now),
    scope,
  });
  const { predecessor } = step;
  if (!predecessor) return [revise(step)];
  const earlier = records.get(predecessor.key);
  // Edits and workloads describe whatever the manifest does, so they follow it.
  const followsManifest = ({ overlay, source }: EntityClaim) => overlay ?? source.provider === 'kubernetes';
  const isOursAlone = earlier?.claims.every((claim) => claim.scope === scope || followsManifest(claim));
  const [first] = step.offered;
  const identity = earlier && first && mayMove(earlier, scope, first) ? first.draft : undefined;
  // If the new key already has a record, it keeps that record's id.
  if (!isOursAlone || !identity || records.get(step.key)) return [revise(predecessor), revise(step)];
  const { kind, namespace, name } = identity;
  const moved = revise(step, earlier);
  return [
    {
      ...moved,
      claims: moved.claims.map((claim) => ({ ...claim, draft: { ...claim.draft, kind, namespace, name } })),
    },
  ];
}

async function applySteps(
  ctx: Context,
  tx: Transaction,
  scope: string,
  steps: SyncStep[],
  ledger: ClaimLedger,
) {
  const all = steps.flatMap((step) => (step.predecessor ? [step.predecessor, step] : step));
  const keys = all.map(({ key }) => key);
  const found = await tx.getMany(entityRecords, keys);
  const records = new Map(keys.map((key, at) => [key, found[at]]));
  const now = getIsoNow(ctx.clock);
  const revisions = steps
    .flatMap((step) => buildRevisions(scope, step, records, now))
    .filter(({ before, claims }) => before ?? claims.length > 0);
  for (const revision of revisions) saveRevision(ctx, tx, revision);
  ledger.record(
    tx,
    all.map(({ key, holding }) => [key, holding]),
  );
  return revisions.length;
}

/** What `syncClaims` would do. It writes nothing. */
export async function planSync(
  ctx: Context,
  scope: string,
  offered: readonly OfferedClaim[],
  options: ClaimSyncOptions = {},
): Promise<SyncCounts> {
  return countChanges(planSteps(await ClaimLedger.load(ctx.store, scope), offered, options));
}

/**
 * Makes a scope's claims equal to `offered`, writing only what changed; `writes` counts the entities written.
 * If it is interrupted, running it again finishes the work. One scope must not be synced twice at once.
 */
export async function syncClaims(
  ctx: Context,
  scope: string,
  offered: readonly OfferedClaim[],
  options: ClaimSyncOptions = {},
): Promise<SyncCounts & { writes: number }> {
  let ledger = await ClaimLedger.load(ctx.store, scope);
  const plan = planSteps(ledger, offered, options);
  let writes = 0;
  async function commit(steps: SyncStep[]): Promise<void> {
    try {
      writes += await ctx.store.transaction((tx) => applySteps(ctx, tx, scope, steps, ledger));
    } catch (error) {
      // The ledger in memory already holds the steps that were refused.
      if (error instanceof CommitTooLargeError) ledger = await ClaimLedger.load(ctx.store, scope);
      throw error;
    }
  }
  for (const steps of toBatches(plan.steps, {
    ...ENTITY_BATCH,
    getSize: (step) => countJsonBytes(step.offered),
  })) {
    await commitOrSplit(steps, commit);
    // SQLite never yields by itself, and requests share this process.
    await setImmediate();
  }
  return { ...countChanges(plan), writes };
}
