import { randomUUID } from 'node:crypto';
import { Type } from '@sinclair/typebox';
import { ShortName, type Snapshot, type SnapshotReceipt } from '../../schemas/kubernetes.ts';
import { reportFactsChange } from '../catalog/changes.ts';
import { batches, jsonBytes } from '../core/batches.ts';
import { audit } from '../platform/audit.ts';
import type { Context } from '../platform/context.ts';
import { digestOf, sameValue } from '../platform/digest.ts';
import { invalid, invalidField, PorticoError, tooLarge } from '../platform/errors.ts';
import { kubernetesLimits } from '../platform/limits/kubernetes.ts';
import { KIB } from '../platform/limits/units.ts';
import { collectionOf } from '../platform/store/collection.ts';
import type { Transaction } from '../platform/store/transaction.ts';
import { validated } from '../platform/validation.ts';
import {
  clusterRecords,
  msUntilStale,
  saveCluster,
  type ClusterRecord,
  type WaitingSnapshot,
} from './cluster-record.ts';
import { requestSync, requestWatch } from './jobs.ts';
import { readWorkloads, unmonitoredNamespaces, type Sighting, type Unreadable } from './sighting.ts';

const PART_BYTES = 900 * KIB;
const ClusterParams = Type.Object({ cluster: ShortName });

type Entry = Sighting | Unreadable;

const snapshotParts = collectionOf<{ entries: Entry[]; expires: number }>()({
  name: 'kubernetes_snapshots',
  expiresAt: ({ expires }) => expires,
});

const partIds = ({ id, parts }: WaitingSnapshot) =>
  Array.from({ length: parts }, (_, part) => `${id}:${part}`);

async function storeSnapshot(
  ctx: Context,
  entries: Entry[],
  coverage: Pick<WaitingSnapshot, 'partial' | 'unread'>,
): Promise<WaitingSnapshot> {
  const parts = batches(entries, { count: Infinity, bytes: PART_BYTES, sizeOf: jsonBytes });
  const id = randomUUID();
  const expires = ctx.clock.now() + kubernetesLimits.snapshotRetentionMs;
  await Promise.all(
    parts.map((part, at) => ctx.store.put(snapshotParts, `${id}:${at}`, { entries: part, expires })),
  );
  return { id, parts: parts.length, ...coverage };
}

/** Undefined if part of it has expired or was replaced. */
export async function loadSnapshot(ctx: Context, snapshot: WaitingSnapshot): Promise<Entry[] | undefined> {
  const parts = await ctx.store.getMany(snapshotParts, partIds(snapshot));
  return parts.every((part) => part !== undefined) ? parts.flatMap(({ entries }) => entries) : undefined;
}

export function discardSnapshots(tx: Transaction, snapshots: readonly WaitingSnapshot[]): void {
  for (const id of snapshots.flatMap(partIds)) tx.delete(snapshotParts, id);
}

function checkSize({ workloads, partial, allow_empty }: Snapshot): void {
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

/** Never in the future, or an agent with a fast clock would shut out those that follow. */
function observedAt(ctx: Context, { observed_at }: Snapshot): string {
  const time = observed_at === undefined ? Infinity : Date.parse(observed_at);
  if (Number.isNaN(time)) throw invalidField('observed_at', 'must be a valid date-time');
  return new Date(Math.min(time, ctx.clock.now())).toISOString();
}

function queueAfter(
  tx: Transaction,
  waiting: WaitingSnapshot[],
  snapshot: WaitingSnapshot,
): WaitingSnapshot[] {
  if (!snapshot.partial) {
    discardSnapshots(tx, waiting);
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
  const wasStale = before !== undefined && msUntilStale(ctx, before) <= 0;
  const hasNews = wasStale || !sameValue(before?.skipped ?? [], after.skipped);
  requestWatch(ctx, tx, name, hasNews ? 0 : Math.max(0, msUntilStale(ctx, after)));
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
  snapshot: Snapshot,
): Promise<SnapshotReceipt> {
  const name = validated(ClusterParams, { cluster }).cluster.toLowerCase();
  checkSize(snapshot);
  const observed_at = observedAt(ctx, snapshot);
  const unmonitored = unmonitoredNamespaces(
    snapshot,
    (await ctx.store.get(clusterRecords, name))?.unmonitored,
  );
  const { entries, count, skipped, partial } = readWorkloads(ctx, snapshot, unmonitored);
  const coverage = { partial, unread: snapshot.unread };
  const digest = digestOf([entries, coverage, snapshot.environment]);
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
      const waiting = stored ? queueAfter(tx, earlier, stored) : earlier;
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
      if (waiting.length > 0) requestSync(ctx, tx);
      return stored ? 'accepted' : 'unchanged';
    });
  const result =
    (await attempt()) ?? (await attempt(await storeSnapshot(ctx, entries, coverage))) ?? 'accepted';
  return { cluster: name, result, workloads: count, ...tally };
}
