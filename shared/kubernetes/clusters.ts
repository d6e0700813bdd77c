import type { Cluster } from '../../schemas/kubernetes.ts';
import { reportFactsChange } from '../catalog/changes.ts';
import { setProblems, type StoredProblem } from '../catalog/problems.ts';
import { foldCase } from '../core/reference.ts';
import { audit } from '../platform/audit.ts';
import type { Context } from '../platform/context.ts';
import { conflict, notFound } from '../platform/errors.ts';
import { loadMirror } from '../platform/replica/mirror.ts';
import {
  clusterRecords,
  getFreshness,
  getMsUntilStale,
  loadClusters,
  saveCluster,
  toClusterScope,
} from './internal/cluster-record.ts';
import { requestClusterSync, requestClusterWatch } from './internal/jobs.ts';
import { placeReplica } from './internal/place.ts';
import { discardSnapshots } from './snapshots.ts';

/** In order of name. */
export async function listClusters(ctx: Context): Promise<Cluster[]> {
  const [records, { entries: places }] = await Promise.all([
    loadClusters(ctx),
    loadMirror(ctx, placeReplica),
  ]);
  const clusters = new Map<string, Cluster>();
  for (const record of records.values()) {
    const { name, environment = null, waiting, skipped, skipped_count } = record;
    const state = { ...getFreshness(ctx, record), applying: waiting.length > 0 };
    clusters.set(name, { name, environment, ...state, workloads: 0, health: {}, skipped_count, skipped });
  }
  for (const place of places.values()) {
    const cluster = clusters.get(place.cluster);
    if (!cluster) continue;
    cluster.workloads++;
    cluster.health[place.health] = (cluster.health[place.health] ?? 0) + 1;
  }
  return [...clusters.values()].sort((a, b) => a.name.localeCompare(b.name));
}

export async function getCluster(ctx: Context, name: string): Promise<Cluster> {
  const cluster = (await listClusters(ctx)).find((each) => each.name === name.toLowerCase());
  if (!cluster) throw notFound(`Cluster ${name}`);
  return cluster;
}

/** Forgets a cluster and its workloads. Its next snapshot would bring it back. */
export function removeCluster(ctx: Context, cluster: string): Promise<void> {
  const name = cluster.toLowerCase();
  return ctx.store.transaction(async (tx) => {
    const record = await tx.get(clusterRecords, name);
    if (!record) throw notFound(`Cluster ${cluster}`);
    const { environment, observed_at, waiting } = record;
    saveCluster(ctx, tx, name, null);
    discardSnapshots(ctx, tx, waiting);
    audit(ctx, tx, { action: 'cluster.deleted', id: name, name, before: { environment, observed_at } });
    requestClusterSync(ctx, tx);
    requestClusterWatch(ctx, tx, name);
  });
}

/** Reports a cluster's problems to the catalog, and runs again when the cluster would turn stale. */
export async function watchCluster(ctx: Context, name: string): Promise<void> {
  const place = { scope: toClusterScope(name) };
  const cluster = await ctx.store.get(clusterRecords, name);
  if (!cluster) return setProblems(ctx, place, null);
  const problems = cluster.skipped.map(({ workload, reason }): StoredProblem => ({
    severity: 'error',
    message: `Cluster ${name}: ${workload} was skipped, because ${reason}`,
  }));
  const remaining = getMsUntilStale(ctx, cluster);
  const since = `${cluster.observed_at.slice(0, 16).replace('T', ' ')} UTC`;
  const stale = remaining > 0 ? undefined : `Cluster ${name} has not reported since ${since}`;
  if (stale) {
    const remedy =
      "Read its agent's log, and check that its API key still works. If the cluster is gone, remove it.";
    problems.push({ severity: 'warning', message: stale, remedy });
  }
  await setProblems(ctx, place, { problems, stale });
  await ctx.store.transaction((tx) =>
    stale ? reportFactsChange(ctx, tx) : requestClusterWatch(ctx, tx, name, remaining),
  );
}

/** A cluster's next snapshot would only create the environment again. */
export async function assertEnvironmentUnused(ctx: Context, name: string): Promise<void> {
  const clusters = [...(await loadClusters(ctx)).values()];
  const user = clusters.find(({ environment }) => environment && foldCase(environment) === foldCase(name));
  if (!user) return;
  throw conflict(
    `Cluster ${user.name} reports to the environment ${name}. Change its agent's --environment, or remove the cluster, first.`,
  );
}
