import type { Page } from '../../schemas/common.ts';
import {
  HEALTH_STATES,
  type EntityRuntime,
  type ListedWorkload,
  type RuntimeWorkload,
  type WorkloadQuery,
} from '../../schemas/kubernetes.ts';
import { loadCatalog, toEntitySummary } from '../catalog/entity-index.ts';
import { foldCase } from '../core/reference.ts';
import { loadEnvironments } from '../environments/environment-list.ts';
import type { Context } from '../platform/context.ts';
import { mapPage, toPage } from '../platform/paging.ts';
import { loadMirror } from '../platform/replica/mirror.ts';
import { getFreshness, loadClusters, type ClusterRecord } from './internal/cluster-record.ts';
import {
  findImageVersion,
  findNamespaceTeam,
  placeReplica,
  PlacesByEntity,
  toPlaceId,
  type WorkloadLocation,
} from './internal/place.ts';
import { WorkloadRanking } from './internal/ranking.ts';

function toRuntimePlace(
  ctx: Context,
  place: WorkloadLocation,
  cluster: ClusterRecord,
  ranking: WorkloadRanking,
): RuntimeWorkload {
  const { kind, namespace, name, health, images, annotated } = place;
  const file = place.manifest?.draft;
  const fileChannel = file?.spec?.slack_channel;
  return {
    ...{ cluster: cluster.name, kind, namespace, name, health, images },
    environment: ranking.findEnvironment(place)?.name ?? null,
    replicas: place.replicas ?? null,
    image: images[0] ?? null,
    version: findImageVersion(place) ?? null,
    repository_url: place.repository?.url ?? null,
    team: annotated.owner_ref ?? file?.owner_ref ?? findNamespaceTeam(place) ?? null,
    tier: annotated.tier ?? file?.tier ?? null,
    lifecycle: annotated.lifecycle ?? file?.lifecycle ?? null,
    slack_channel: annotated.slack_channel ?? (typeof fileChannel === 'string' ? fileChannel : null),
    monitoring: annotated.monitoring ?? {},
    entity_file: place.entity_file ?? null,
    ...getFreshness(ctx, cluster),
  };
}

function summarize(places: RuntimeWorkload[]): EntityRuntime {
  const live = places.filter(({ stale }) => !stale);
  const worst = HEALTH_STATES.find((health) => live.some((place) => place.health === health));
  const files = places.flatMap(({ entity_file }) => entity_file ?? []);
  const [file] = ['error', 'pending', 'synced'].flatMap((worstFirst) =>
    files.filter(({ status }) => status === worstFirst),
  );
  return { health: worst ?? (places.length > 0 ? 'unknown' : null), entity_file: file ?? null, places };
}

/** What runs where, for the whole tenant. Once it is loaded, asking about any number of entities reads nothing. */
export async function loadRuntime(ctx: Context) {
  const [mirror, clusters, environments] = await Promise.all([
    loadMirror(ctx, placeReplica),
    loadClusters(ctx),
    loadEnvironments(ctx.store),
  ]);
  const ranking = new WorkloadRanking(environments);
  const byEntity = mirror.view(PlacesByEntity);
  const withCluster = (places: Iterable<WorkloadLocation>) =>
    [...places].flatMap((place) => {
      const cluster = clusters.get(place.cluster);
      return cluster ? [{ place, present: () => toRuntimePlace(ctx, place, cluster, ranking) }] : [];
    });
  /** Production first. */
  const listPlaces = (entityId: string): RuntimeWorkload[] =>
    withCluster(ranking.sort(byEntity.list(entityId))).map((each) => each.present());
  return {
    listPlaces,
    isRunning: (entityId: string): boolean => byEntity.has(entityId),
    get: (entityId: string): EntityRuntime => summarize(listPlaces(entityId)),
    all: () => withCluster(mirror.entries.values()),
  };
}

/** By cluster, namespace, kind and name. */
export async function listWorkloads(ctx: Context, query: WorkloadQuery): Promise<Page<ListedWorkload>> {
  const [runtime, catalog] = await Promise.all([loadRuntime(ctx), loadCatalog(ctx)]);
  const text = foldCase(query.q?.trim() ?? '');
  const fields = ['cluster', 'namespace', 'health'] as const;
  const matching = runtime
    .all()
    .filter(({ place }) => fields.every((field) => !query[field] || foldCase(query[field]) === place[field]))
    .filter(({ place }) => !text || foldCase([place.name, ...place.images].join('\n')).includes(text))
    .sort((a, b) => (toPlaceId(a.place) < toPlaceId(b.place) ? -1 : 1));
  return mapPage(toPage(matching, query), (each) => {
    const row = catalog.byId(each.place.entity_id ?? '');
    return { ...each.present(), entity: row ? toEntitySummary(row) : null };
  });
}
