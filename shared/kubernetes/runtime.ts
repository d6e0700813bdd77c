import type { Page } from '../../schemas/common.ts';
import {
  HEALTHS,
  type ListedWorkload,
  type Runtime,
  type RuntimePlace,
  type WorkloadQuery,
} from '../../schemas/kubernetes.ts';
import { catalogOf, summaryOf } from '../catalog/entity-index.ts';
import { fold } from '../core/reference.ts';
import { allEnvironments } from '../environments/environment-list.ts';
import type { Context } from '../platform/context.ts';
import { mapPage, pageOf } from '../platform/paging.ts';
import { mirrorOf } from '../platform/replica/mirror.ts';
import { clustersOf, freshnessOf, type ClusterRecord } from './cluster-record.ts';
import { placeIdOf, placeReplica, PlacesByEntity, teamOfNamespace, versionOf, type Place } from './place.ts';
import { Ranking } from './ranking.ts';

function present(ctx: Context, place: Place, cluster: ClusterRecord, ranking: Ranking): RuntimePlace {
  const { kind, namespace, name, health, images, annotated } = place;
  const file = place.manifest?.draft;
  const fileChannel = file?.spec?.slack_channel;
  return {
    ...{ cluster: cluster.name, kind, namespace, name, health, images },
    environment: ranking.environmentOf(place)?.name ?? null,
    replicas: place.replicas ?? null,
    image: images[0] ?? null,
    version: versionOf(place) ?? null,
    repository_url: place.repository?.url ?? null,
    team: annotated.owner_ref ?? file?.owner_ref ?? teamOfNamespace(place) ?? null,
    tier: annotated.tier ?? file?.tier ?? null,
    lifecycle: annotated.lifecycle ?? file?.lifecycle ?? null,
    slack_channel: annotated.slack_channel ?? (typeof fileChannel === 'string' ? fileChannel : null),
    monitoring: annotated.monitoring ?? {},
    entity_file: place.entity_file ?? null,
    ...freshnessOf(ctx, cluster),
  };
}

function summarize(places: RuntimePlace[]): Runtime {
  const live = places.filter(({ stale }) => !stale);
  const worst = HEALTHS.find((health) => live.some((place) => place.health === health));
  const files = places.flatMap(({ entity_file }) => entity_file ?? []);
  const [file] = ['error', 'pending', 'synced'].flatMap((worstFirst) =>
    files.filter(({ status }) => status === worstFirst),
  );
  return { health: worst ?? (places.length > 0 ? 'unknown' : null), entity_file: file ?? null, places };
}

/** What runs where, for the whole tenant. Once it is loaded, asking about any number of entities reads nothing. */
export async function runtimeOf(ctx: Context) {
  const [mirror, clusters, environments] = await Promise.all([
    mirrorOf(ctx, placeReplica),
    clustersOf(ctx),
    allEnvironments(ctx.store),
  ]);
  const ranking = new Ranking(environments);
  const byEntity = mirror.view(PlacesByEntity);
  const withCluster = (places: Iterable<Place>) =>
    [...places].flatMap((place) => {
      const cluster = clusters.get(place.cluster);
      return cluster ? [{ place, present: () => present(ctx, place, cluster, ranking) }] : [];
    });
  /** Production first. */
  const placesOf = (entityId: string): RuntimePlace[] =>
    withCluster(ranking.sort(byEntity.of(entityId))).map((each) => each.present());
  return {
    placesOf,
    isRunning: (entityId: string): boolean => byEntity.has(entityId),
    of: (entityId: string): Runtime => summarize(placesOf(entityId)),
    all: () => withCluster(mirror.entries.values()),
  };
}

/** By cluster, namespace, kind and name. */
export async function listWorkloads(ctx: Context, query: WorkloadQuery): Promise<Page<ListedWorkload>> {
  const [runtime, catalog] = await Promise.all([runtimeOf(ctx), catalogOf(ctx)]);
  const text = fold(query.q?.trim() ?? '');
  const fields = ['cluster', 'namespace', 'health'] as const;
  const matching = runtime
    .all()
    .filter(({ place }) => fields.every((field) => !query[field] || fold(query[field]) === place[field]))
    .filter(({ place }) => !text || fold([place.name, ...place.images].join('\n')).includes(text))
    .sort((a, b) => (placeIdOf(a.place) < placeIdOf(b.place) ? -1 : 1));
  return mapPage(pageOf(matching, query), (each) => {
    const row = catalog.byId(each.place.entity_id ?? '');
    return { ...each.present(), entity: row ? summaryOf(row) : null };
  });
}
