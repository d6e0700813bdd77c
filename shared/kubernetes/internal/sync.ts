import type { Environment } from '../../../schemas/environments.ts';
import { loadCatalog } from '../../catalog/entity-index.ts';
import { syncClaims } from '../../catalog/sync-claims.ts';
import { toEntityKey } from '../../core/reference.ts';
import { findEnvironment, loadEnvironments } from '../../environments/environment-list.ts';
import { ensureEnvironment } from '../../environments/environments.ts';
import type { Context } from '../../platform/context.ts';
import { expireReplicas } from '../../platform/replica/freshness.ts';
import { loadMirror } from '../../platform/replica/mirror.ts';
import { discardSnapshots, loadSnapshot } from '../snapshots.ts';
import { buildClaims, type WorkloadGroup } from './claims.ts';
import {
  clusterRecords,
  loadClusters,
  saveCluster,
  type ClusterRecord,
  type WaitingSnapshot,
} from './cluster-record.ts';
import { enrichPlaces } from './enrich.ts';
import { KUBERNETES_SCOPE } from './entity-file-record.ts';
import { WorkloadMatcher } from './identity.ts';
import type { ObservedWorkload, UnreadableWorkload } from './observed-workload.ts';
import { placeReplica, toPlaceId, type WorkloadLocation } from './place.ts';
import { WorkloadRanking } from './ranking.ts';
import { savePlaces } from './save-places.ts';
import { reportWorkloadProblems } from './workload-problems.ts';

/** The GitOps tools that the snapshot fully read. Only for those does a missing repository mean it is gone. */
function listToolsRead(
  { partial, unread = [] }: WaitingSnapshot,
  entries: readonly (ObservedWorkload | UnreadableWorkload)[],
) {
  const named = entries.flatMap((entry) => ('repository' in entry && entry.repository?.via) || []);
  return new Set(partial ? [] : named.filter((tool) => !unread.includes(tool)));
}

/** A cluster's places once its waiting snapshots are applied. `isWhole` is false if one of them was lost. */
async function applySnapshots(
  ctx: Context,
  { name: cluster, waiting }: ClusterRecord,
  stored: readonly WorkloadLocation[],
) {
  let places = new Map(
    stored.filter((place) => place.cluster === cluster).map((place) => [toPlaceId(place), place]),
  );
  let isWhole = true;
  for (const snapshot of waiting) {
    const entries = await loadSnapshot(ctx, snapshot);
    isWhole &&= entries !== undefined;
    const next = new Map(snapshot.partial || !entries ? places : []);
    const toolsRead = listToolsRead(snapshot, entries ?? []);
    for (const entry of entries ?? []) {
      const id = toPlaceId({ ...entry, cluster });
      const before = places.get(id);
      if ('unreadable' in entry) {
        if (before) next.set(id, before);
        continue;
      }
      const { namespace_labels, repository, manifest, deployment_id } = before ?? {};
      const kept = {
        namespace_labels,
        manifest,
        deployment_id,
        repository: repository && toolsRead.has(repository.via) ? undefined : repository,
      };
      next.set(id, { ...kept, ...entry, cluster });
    }
    places = next;
  }
  return { places: [...places.values()], isWhole };
}

function withEnvironment(
  place: WorkloadLocation,
  cluster: ClusterRecord,
  environments: readonly Environment[],
): WorkloadLocation {
  const names = [place.namespace_labels?.environment, cluster.environment, cluster.name];
  const environment = names.map((name) => findEnvironment(environments, name)).find(Boolean);
  return { ...place, environment_id: environment?.id };
}

function groupPlaces(
  places: readonly WorkloadLocation[],
  identities: WorkloadMatcher,
  ranking: WorkloadRanking,
): WorkloadGroup[] {
  const groups = new Map<string, WorkloadGroup['places']>();
  for (const place of ranking.sort(places)) {
    const name = identities.getGroupKey(place);
    const group = groups.get(name);
    if (group) group.push(place);
    else groups.set(name, [place]);
  }
  return [...groups.values()].map((group) => ({
    identity: identities.identify(group[0], group),
    places: group,
  }));
}

function markApplied(
  ctx: Context,
  { name, waiting: applied }: ClusterRecord,
  isWhole: boolean,
): Promise<void> {
  return ctx.store.transaction(async (tx) => {
    const cluster = await tx.get(clusterRecords, name);
    if (!cluster) return;
    const waiting = cluster.waiting.filter(({ id }) => applied.every((done) => done.id !== id));
    // Without its digest, the next snapshot is applied even if it is the same as the lost one.
    saveCluster(ctx, tx, name, { ...cluster, waiting, digest: isWhole ? cluster.digest : '' });
    discardSnapshots(ctx, tx, applied);
  });
}

/**
 * Applies waiting snapshots, and brings the catalog into line with all clusters and their entity files. Each step
 * writes only what differs, so a run that is cut short is finished by the next.
 */
export async function syncKubernetes(ctx: Context): Promise<void> {
  // The run before may have ended on another instance less than a second ago.
  expireReplicas(ctx);
  const clusters = [...(await loadClusters(ctx)).values()];
  const stored = new Map((await loadMirror(ctx, placeReplica)).entries);
  for (const { environment, waiting } of clusters) {
    if (environment && waiting.length > 0) await ensureEnvironment(ctx, environment);
  }
  const environments = await loadEnvironments(ctx.store);
  const advanced = await Promise.all(
    clusters.map(async (cluster) => ({
      cluster,
      ...(await applySnapshots(ctx, cluster, [...stored.values()])),
    })),
  );
  const located = advanced.flatMap(({ cluster, places }) =>
    places.map((each) => withEnvironment(each, cluster, environments)),
  );

  const identities = new WorkloadMatcher(await loadCatalog(ctx));
  const ranking = new WorkloadRanking(environments);
  const { places, faults } = await enrichPlaces(ctx, located, identities);
  const groups = groupPlaces(places, identities, ranking);
  await syncClaims(
    ctx,
    KUBERNETES_SCOPE,
    groups.flatMap((group) => buildClaims(group, ranking)),
  );

  const catalog = await loadCatalog(ctx);
  const bound = groups.flatMap((group) => {
    const entity_id = catalog.byKey(toEntityKey(group.identity))?.entity.id;
    return group.places.map((place) => ({ ...place, entity_id }));
  });
  await savePlaces(ctx, stored, bound, { catalog, ranking });
  await reportWorkloadProblems(ctx, groups, faults);
  for (const { cluster, isWhole } of advanced)
    if (cluster.waiting.length > 0) await markApplied(ctx, cluster, isWhole);
}
