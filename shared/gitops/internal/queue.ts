import { randomUUID } from 'node:crypto';
import { toBatches } from '../../core/batches.ts';
import type { Context } from '../../platform/context.ts';
import { enqueue } from '../../platform/jobs/enqueue.ts';
import { defineJob } from '../../platform/jobs/job.ts';
import { defineCollection, type Collection } from '../../platform/store/collection.ts';
import type { Transaction } from '../../platform/store/transaction.ts';

/** Pushes and pulls are one job with one key, so they never overlap. What it should do is in the store. */
export const gitopsJob = defineJob('gitops.sync', 'crawler');

export function enqueueGitOps(ctx: Context, tx: Transaction, delayMs = 0): void {
  enqueue(ctx, tx, gitopsJob, null, { key: 'sync', delayMs });
}

interface Stamped {
  key: string;
  /** New with each write, so that the job can tell whether it has seen the latest. */
  stamp: string;
}

/** An entity that may differ from its file. */
export interface PendingChange extends Stamped {
  by: string;
  /** The request that made the change. */
  trace_id: string;
  at: number;
  /** Until then, more changes are expected. */
  quiet_at: number;
}

/** By entity key. */
export const pendingChanges = defineCollection<PendingChange>()({
  name: 'gitops_pending',
  queries: { all: {} },
});

export function markPending(ctx: Context, tx: Transaction, keys: Iterable<string>, quietMs: number): void {
  const at = ctx.clock.now();
  const change = {
    stamp: randomUUID(),
    by: ctx.actor.name,
    trace_id: ctx.traceId,
    at,
    quiet_at: at + quietMs,
  };
  for (const key of keys) tx.put(pendingChanges, key, { key, ...change });
}

/** A `check` pulls if the branch has moved. A `pull` is by hand, and also reads failed files again. */
const REQUESTS = ['check', 'pull', 'confirm-deletions', 'full-sync'] as const;
export type GitOpsRequest = (typeof REQUESTS)[number];

export const syncRequests = defineCollection<Stamped & { key: GitOpsRequest }>()({ name: 'gitops_wishes' });

export function requestGitSync(ctx: Context, tx: Transaction, key: GitOpsRequest): void {
  tx.put(syncRequests, key, { key, stamp: randomUUID() });
  enqueueGitOps(ctx, tx);
}

export const loadSyncRequests = async (ctx: Context) =>
  (await ctx.store.getMany(syncRequests, REQUESTS)).filter((request) => request !== undefined);

/** Deletes those that have not been written again since they were read. */
export async function acknowledge<T extends Stamped>(
  ctx: Context,
  collection: Collection<T>,
  done: readonly T[],
): Promise<void> {
  for (const batch of toBatches(done, { count: 200 })) {
    const keys = batch.map(({ key }) => key);
    await ctx.store.transaction(async (tx) => {
      for (const [at, stored] of (await tx.getMany(collection, keys)).entries()) {
        if (stored && stored.stamp === batch[at]?.stamp) tx.delete(collection, stored.key);
      }
    });
  }
}
