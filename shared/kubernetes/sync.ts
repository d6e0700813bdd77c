import type { Environment } from '../../schemas/environments.ts';
import { catalogOf } from '../catalog/entity-index.ts';
import { syncClaims } from '../catalog/sync-claims.ts';
import { keyOf } from '../core/reference.ts';
import { allEnvironments, findEnvironment } from '../environments/environment-list.ts';
import { ensureEnvironment } from '../environments/environments.ts';
import type { Context } from '../platform/context.ts';
import { expireReplicas } from '../platform/replica/freshness.ts';
import { mirrorOf } from '../platform/replica/mirror.ts';
import { claimsOf, type Group } from './claims.ts';
import {
  clusterRecords,
  clustersOf,
  saveCluster,
  type ClusterRecord,
  type WaitingSnapshot,
} from './cluster-record.ts';
import { enrichPlaces } from './enrich.ts';
import { KUBERNETES_SCOPE } from './entity-file-record.ts';
import { Identities } from './identity.ts';
import { placeIdOf, placeReplica, type Place } from './place.ts';
import { Ranking } from './ranking.ts';
import { savePlaces } from './save-places.ts';
import type { Sighting, Unreadable } from './sighting.ts';
import { discardSnapshots, loadSnapshot } from './snapshots.ts';
import { reportWorkloadProblems } from './workload-problems.ts';

/** The tools whose silence about a workload counts. A file that leaves out a tool's objects names it nowhere. */
function toolsReadBy({ partial, unread = [] }: WaitingSnapshot, entries: readonly (Sighting | Unreadable)[]) {
  const named = entries.flatMap((entry) => ('repository' in entry && entry.repository?.via) || []);
  return new Set(partial ? [] : named.filter((tool) => !unread.includes(tool)));
}

/** A cluster's places once its waiting snapshots are applied. `isWhole` is false if one of them was lost. */
async function advance(ctx: Context, { name: cluster, waiting }: ClusterRecord, stored: readonly Place[]) {
  let places = new Map(
    stored.filter((place) => place.cluster === cluster).map((place) => [placeIdOf(place), place]),
  );
  let isWhole = true;
  for (const snapshot of waiting) {
    const entries = await loadSnapshot(ctx, snapshot);
    isWhole &&= entries !== undefined;
    const next = new Map(snapshot.partial || !entries ? places : []);
    const toolsRead = toolsReadBy(snapshot, entries ?? []);
    for (const entry of entries ?? []) {
      const id = placeIdOf({ ...entry, cluster });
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

function locate(place: Place, cluster: ClusterRecord, environments: readonly Environment[]): Place {
  const names = [place.namespace_labels?.environment, cluster.environment, cluster.name];
  const environment = names.map((name) => findEnvironment(environments, name)).find(Boolean);
  return { ...place, environment_id: environment?.id };
}

function groupPlaces(places: readonly Place[], identities: Identities, ranking: Ranking): Group[] {
  const groups = new Map<string, Group['places']>();
  for (const place of ranking.sort(places)) {
    const name = identities.groupOf(place);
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
    discardSnapshots(tx, applied);
  });
}

/**
 * Applies waiting snapshots, and brings the catalog into line with all clusters and their entity files. Each step
 * writes only what differs, so a run that is cut short is finished by the next.
 */
export async function syncKubernetes(ctx: Context): Promise<void> {
  // The run before may have ended on another instance less than a second ago.
  expireReplicas(ctx);
  const clusters = [...(await clustersOf(ctx)).values()];
  const stored = new Map((await mirrorOf(ctx, placeReplica)).entries);
  for (const { environment, waiting } of clusters) {
    if (environment && waiting.length > 0) await ensureEnvironment(ctx, environment);
  }
  const environments = await allEnvironments(ctx.store);
  const advanced = await Promise.all(
    clusters.map(async (cluster) => ({ cluster, ...(await advance(ctx, cluster, [...stored.values()])) })),
  );
  const located = advanced.flatMap(({ cluster, places }) =>
    places.map((each) => locate(each, cluster, environments)),
  );

  const identities = new Identities(await catalogOf(ctx));
  const ranking = new Ranking(environments);
  const { places, faults } = await enrichPlaces(ctx, located, identities);
  const groups = groupPlaces(places, identities, ranking);
  await syncClaims(
    ctx,
    KUBERNETES_SCOPE,
    groups.flatMap((group) => claimsOf(group, ranking)),
  );

  const catalog = await catalogOf(ctx);
  const bound = groups.flatMap((group) => {
    const entity_id = catalog.byKey(keyOf(group.identity))?.entity.id;
    return group.places.map((place) => ({ ...place, entity_id }));
  });
  await savePlaces(ctx, stored, bound, { catalog, ranking });
  await reportWorkloadProblems(ctx, groups, faults);
  for (const { cluster, isWhole } of advanced)
    if (cluster.waiting.length > 0) await markApplied(ctx, cluster, isWhole);
}
