import { setImmediate } from 'node:timers/promises';
import { batches, jsonBytes } from '../core/batches.ts';
import { isoNow } from '../platform/clock.ts';
import type { Context } from '../platform/context.ts';
import { sameValue } from '../platform/digest.ts';
import { MIB } from '../platform/limits/units.ts';
import type { Transaction } from '../platform/store/transaction.ts';
import type { Claim, OfferedClaim } from './claim.ts';
import { pack } from './large-values.ts';
import { Ledger } from './ledger.ts';
import { mayMove } from './owner-hold.ts';
import { entityRecords, type EntityRecord } from './record.ts';
import { save, type NewClaim, type Revision } from './save.ts';
import { pathOf, planSteps, type Step, type SyncOptions } from './sync-plan.ts';

export type { SyncOptions };

/** An entity is written about four times over (record, index, audit before and after), and Firestore's emulator commits 4 MiB. */
export const ENTITY_BATCH = { count: 200, bytes: MIB / 2 };

/** Counts of the scope's keys: newly claimed, claimed differently, given up, and left as they were. */
export interface SyncCounts {
  created: number;
  updated: number;
  removed: number;
  unchanged: number;
}

function count({ steps, unchanged }: ReturnType<typeof planSteps>): SyncCounts {
  const created = steps.filter(({ isNew, predecessor }) => isNew && !predecessor).length;
  const removed = steps.filter(({ holding }) => !holding).length;
  return { created, updated: steps.length - created - removed, removed, unchanged };
}

/** Puts the step's claims where the scope's were, so that it keeps its seniority when a file changes or moves. */
function revisedClaims(scope: string, step: Step, present: readonly Claim[], now: string): NewClaim[] {
  const replaced = present.filter((claim) => claim.scope === scope && !step.retained.has(pathOf(claim)));
  const fresh = step.offered.map((offered): NewClaim => {
    const { bytes, ...packed } = pack(offered.draft);
    const sameType = replaced.filter(({ source }) => source.type === offered.source.type);
    const earlier = sameType.find((claim) => pathOf(claim) === pathOf(offered)) ?? sameType[0];
    const isSame = earlier && sameValue([earlier.draft, earlier.large], [packed.draft, packed.large]);
    const dates = { created_at: earlier?.created_at ?? now, updated_at: isSame ? earlier.updated_at : now };
    return { ...packed, source: offered.source, scope, ...dates };
  });
  const take = (matches: (claim: Claim) => boolean) => {
    const at = fresh.findIndex(matches);
    return at < 0 ? undefined : fresh.splice(at, 1)[0];
  };
  const isLike = (old: Claim) => (claim: Claim) => claim.source.type === old.source.type;
  const successors = new Map(
    replaced.map((old) => [old, take((claim) => isLike(old)(claim) && pathOf(claim) === pathOf(old))]),
  );
  const inPlace = present.flatMap((old) =>
    successors.has(old) ? (successors.get(old) ?? take(isLike(old)) ?? []) : old,
  );
  return [...inPlace, ...fresh];
}

function revisionsOf(scope: string, step: Step, records: Map<string, EntityRecord | undefined>, now: string) {
  const revise = (each: Step, before = records.get(each.key)): Revision => ({
    key: each.key,
    before,
    claims: revisedClaims(scope, each, before?.claims ?? [], now),
    scope,
  });
  const { predecessor } = step;
  if (!predecessor) return [revise(step)];
  const earlier = records.get(predecessor.key);
  // Edits and workloads describe whatever the manifest does, so they follow it.
  const follows = ({ overlay, source }: Claim) => overlay ?? source.provider === 'kubernetes';
  const isOursAlone = earlier?.claims.every((claim) => claim.scope === scope || follows(claim));
  const [first] = step.offered;
  const identity = earlier && first && mayMove(earlier, scope, first) ? first.draft : undefined;
  // A key that has been here before has an id of its own to come back to.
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

async function applySteps(ctx: Context, tx: Transaction, scope: string, steps: Step[], ledger: Ledger) {
  const all = steps.flatMap((step) => (step.predecessor ? [step.predecessor, step] : step));
  const keys = all.map(({ key }) => key);
  const found = await tx.getMany(entityRecords, keys);
  const records = new Map(keys.map((key, at) => [key, found[at]]));
  const now = isoNow(ctx.clock);
  const revisions = steps
    .flatMap((step) => revisionsOf(scope, step, records, now))
    .filter(({ before, claims }) => before ?? claims.length > 0);
  for (const revision of revisions) save(ctx, tx, revision);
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
  options: SyncOptions = {},
): Promise<SyncCounts> {
  return count(planSteps(await Ledger.load(ctx.store, scope), offered, options));
}

/**
 * Makes a scope's claims equal to `offered`, writing only what changed; `writes` counts the entities written.
 * If it is interrupted, running it again finishes the work. One scope must not be synced twice at once.
 */
export async function syncClaims(
  ctx: Context,
  scope: string,
  offered: readonly OfferedClaim[],
  options: SyncOptions = {},
): Promise<SyncCounts & { writes: number }> {
  const ledger = await Ledger.load(ctx.store, scope);
  const plan = planSteps(ledger, offered, options);
  let writes = 0;
  for (const steps of batches(plan.steps, { ...ENTITY_BATCH, sizeOf: (step) => jsonBytes(step.offered) })) {
    writes += await ctx.store.transaction((tx) => applySteps(ctx, tx, scope, steps, ledger));
    // SQLite never yields by itself, and requests share this process.
    await setImmediate();
  }
  return { ...count(plan), writes };
}
