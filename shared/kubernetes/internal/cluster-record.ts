import type { GitOpsTool, SkippedWorkload } from '../../../schemas/kubernetes.ts';
import type { Context } from '../../platform/context.ts';
import { MINUTE, SECOND } from '../../platform/limits/units.ts';
import { defineReplica } from '../../platform/replica/log.ts';
import { loadMirror } from '../../platform/replica/mirror.ts';
import { publishEntry } from '../../platform/replica/publish.ts';
import { defineCollection } from '../../platform/store/collection.ts';
import type { Transaction } from '../../platform/store/transaction.ts';

export interface WaitingSnapshot {
  id: string;
  parts: number;
  partial: boolean;
  unread?: GitOpsTool[];
}

export interface ClusterRecord {
  /** Lower case. */
  name: string;
  environment?: string;
  observed_at: string;
  /** Of the last snapshot, so that the same one again costs nothing. */
  digest: string;
  /** Oldest first. */
  waiting: WaitingSnapshot[];
  /** The namespaces that said `monitor: false` when they were last listed. */
  unmonitored?: string[];
  skipped: SkippedWorkload[];
  skipped_count: number;
}

export const clusterRecords = defineCollection<ClusterRecord>()({ name: 'kubernetes_clusters' });

const clusterReplica = defineReplica<ClusterRecord>({
  name: 'kubernetes-clusters',
  shards: 1,
  async *scanSource({ store }) {
    for await (const cluster of store.scan(clusterRecords)) yield [cluster.name, cluster];
  },
});

/** By name. */
export const loadClusters = async (ctx: Context): Promise<ReadonlyMap<string, ClusterRecord>> =>
  (await loadMirror(ctx, clusterReplica)).entries;

export function saveCluster(
  ctx: Context,
  tx: Transaction,
  name: string,
  cluster: ClusterRecord | null,
): void {
  if (cluster) tx.put(clusterRecords, name, cluster);
  else tx.delete(clusterRecords, name);
  publishEntry(ctx, tx, clusterReplica, name, cluster);
}

/** The catalog's name for a cluster as a source. */
export const toClusterScope = (name: string): string => `cluster:${name}`;

/** Zero or less once it is stale. */
export const getMsUntilStale = (ctx: Context, { observed_at }: ClusterRecord): number =>
  Date.parse(observed_at) + ctx.config.kubernetes.stale_after_minutes * MINUTE - ctx.clock.now();

export const getFreshness = (ctx: Context, cluster: ClusterRecord) => ({
  observed_at: cluster.observed_at,
  age_seconds: Math.max(0, Math.floor((ctx.clock.now() - Date.parse(cluster.observed_at)) / SECOND)),
  stale: getMsUntilStale(ctx, cluster) <= 0,
});
