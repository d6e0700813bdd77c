import { randomUUID } from 'node:crypto';
import { Type } from '@sinclair/typebox';
import { ShortName, type ClusterSnapshot, type SnapshotReceipt } from '../../schemas/kubernetes.ts';
import { reportFactsChange } from '../catalog/changes.ts';
import { countJsonBytes, toBatches } from '../core/batches.ts';
import { audit } from '../platform/audit.ts';
import type { Context } from '../platform/context.ts';
import { isSameValue, toDigest } from '../platform/digest.ts';
import { invalid, invalidField, PorticoError, tooLarge } from '../platform/errors.ts';
import { discardDocuments } from '../platform/jobs/discard.ts';
import { kubernetesLimits } from '../platform/limits/kubernetes.ts';
import { KIB } from '../platform/limits/units.ts';
import { defineCollection } from '../platform/store/collection.ts';
import type { Transaction } from '../platform/store/transaction.ts';
import { requireValid } from '../platform/validation.ts';
import {
  clusterRecords,
  getMsUntilStale,
  saveCluster,
  type ClusterRecord,
  type WaitingSnapshot,
} from './internal/cluster-record.ts';
import { requestClusterSync, requestClusterWatch } from './internal/jobs.ts';
import {
  listUnmonitored,
  readWorkloads,
  type ObservedWorkload,
  type UnreadableWorkload,
} from './internal/observed-workload.ts';

const PART_BYTES = 900 * KIB;
const ClusterParams = Type.Object({ cluster: ShortName });

type Entry = ObservedWorkload | UnreadableWorkload;

const snapshotParts = defineCollection<{ entries: Entry[]; expires: number }>()({
  name: 'kubernetes_snapshots',
  expiresAt: ({ expires }) => expires,
});

const listPartIds = ({ id, parts }: WaitingSnapshot) =>
  Array.from({ length: parts }, (_, part) => `${id}:${part}`);

async function storeSnapshot(
  ctx: Context,
  entries: Entry[],
  coverage: Pick<WaitingSnapshot, 'partial' | 'unread'>,
): Promise<WaitingSnapshot> {
  const parts = toBatches(entries, { count: Infinity, bytes: PART_BYTES, getSize: countJsonBytes });
  const id = randomUUID();
  const expires = ctx.clock.now() + kubernetesLimits.snapshotRetentionMs;
  await Promise.all(
    parts.map((part, at) => ctx.store.put(snapshotParts, `${id}:${at}`, { entries: part, expires })),
  );
  return { id, parts: parts.length, ...coverage };
}

/** Undefined if part of it has expired or was replaced. */
export async function loadSnapshot(ctx: Context, snapshot: WaitingSnapshot): Promise<Entry[] | undefined> {
  const parts = await ctx.store.getMany(snapshotParts, listPartIds(snapshot));
  return parts.every((part) => part !== undefined) ? parts.flatMap(({ entries }) => entries) : undefined;
}

export function discardSnapshots(ctx: Context, tx: Transaction, snapshots: readonly WaitingSnapshot[]): void {
  discardDocuments(ctx, tx, snapshotParts, snapshots.flatMap(listPartIds));
}

function assertSize({ workloads, partial, allow_empty }: ClusterSnapshot): void {
  const most = kubernetesLimits.workloadsPerSnapshot;
  if (workloads.length > most) {
    throw tooLarge(`A snapshot holds ${most} workloads at most. Leave some namespaces out.`);
  }
  if (workloads.length === 0 && !partial && !allow_empty) {
    throw invalid(
      'The snapshot lists no workload, and would empty the cluster. If that is meant, set allow_empty (--allow-empty).',
    );
  }
}

/** Capped at now, or one snapshot from a fast clock would make later ones look out of date. */
function getObservedAt(ctx: Context, { observed_at }: ClusterSnapshot): string {
  const time = observed_at === undefined ? Infinity : Date.parse(observed_at);
  if (Number.isNaN(time)) throw invalidField('observed_at', 'must be a valid date-time');
  return new Date(Math.min(time, ctx.clock.now())).toISOString();
}

function appendToQueue(
  ctx: Context,
  tx: Transaction,
  waiting: WaitingSnapshot[],
  snapshot: WaitingSnapshot,
): WaitingSnapshot[] {
  if (!snapshot.partial) {
    discardSnapshots(ctx, tx, waiting);
    return [snapshot];
  }
  if (waiting.length < kubernetesLimits.waitingSnapshots) return [...waiting, snapshot];
  throw new PorticoError(
    429,
    'RATE_LIMITED',
    'Too many snapshots of this cluster are waiting. Try again shortly.',
  );
}

function recordReport(
  ctx: Context,
  tx: Transaction,
  before: ClusterRecord | undefined,
  after: ClusterRecord,
) {
  const { name, environment } = after;
  saveCluster(ctx, tx, name, after);
  const wasStale = before !== undefined && getMsUntilStale(ctx, before) <= 0;
  const hasNews = wasStale || !isSameValue(before?.skipped ?? [], after.skipped);
  requestClusterWatch(ctx, tx, name, hasNews ? 0 : Math.max(0, getMsUntilStale(ctx, after)));
  if (wasStale) reportFactsChange(ctx, tx);
  if (before && before.environment === environment) return;
  const change = {
    id: name,
    name,
    before: before && { environment: before.environment },
    after: { environment },
  };
  audit(ctx, tx, { action: before ? 'cluster.updated' : 'cluster.created', ...change });
}

/** Stores a cluster's snapshot for a worker to apply, unless it is late or says nothing new. */
export async function acceptSnapshot(
  ctx: Context,
  cluster: string,
  snapshot: ClusterSnapshot,
): Promise<SnapshotReceipt> {
  const name = requireValid(ClusterParams, { cluster }).cluster.toLowerCase();
  assertSize(snapshot);
  const observed_at = getObservedAt(ctx, snapshot);
  const unmonitored = listUnmonitored(snapshot, (await ctx.store.get(clusterRecords, name))?.unmonitored);
  const { entries, count, skipped, partial } = readWorkloads(ctx, snapshot, unmonitored);
  const coverage = { partial, unread: snapshot.unread };
  const digest = toDigest([entries, coverage, snapshot.environment]);
  const tally = {
    skipped: skipped.slice(0, kubernetesLimits.skippedWorkloadsListed),
    skipped_count: skipped.length,
  };

  // The first try stores nothing, which is enough for a snapshot that is late or unchanged.
  const attempt = (stored?: WaitingSnapshot) =>
    ctx.store.transaction(async (tx): Promise<SnapshotReceipt['result'] | undefined> => {
      const before = await tx.get(clusterRecords, name);
      if (before && before.observed_at > observed_at) return 'superseded';
      if (!stored && before?.digest !== digest) return undefined;
      // A transaction whose answer was lost runs again, and must not discard what it has queued itself.
      const earlier = before?.waiting.filter(({ id }) => id !== stored?.id) ?? [];
      const waiting = stored ? appendToQueue(ctx, tx, earlier, stored) : earlier;
      const environment = snapshot.environment ?? (partial ? before?.environment : undefined);
      recordReport(ctx, tx, before, {
        name,
        environment,
        observed_at,
        digest,
        waiting,
        unmonitored,
        ...tally,
      });
      if (waiting.length > 0) requestClusterSync(ctx, tx);
      return stored ? 'accepted' : 'unchanged';
    });
  const result =
    (await attempt()) ?? (await attempt(await storeSnapshot(ctx, entries, coverage))) ?? 'accepted';
  return { cluster: name, result, workloads: count, ...tally };
}
