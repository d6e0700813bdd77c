import { Type, type Static } from '@sinclair/typebox';
import { EntitySummary } from './catalog-api.ts';
import { Enum, HttpUrl, MapOf, Nullable, pagingQuery, Strict, Timestamp } from './common.ts';
import { LIFECYCLES, TIERS } from './vocabulary.ts';

export const WORKLOAD_KINDS = ['Deployment', 'StatefulSet', 'DaemonSet', 'CronJob', 'Job'] as const;
export type WorkloadKind = (typeof WORKLOAD_KINDS)[number];

const GitOpsTool = Enum(['Argo CD', 'Flux']);
export type GitOpsTool = Static<typeof GitOpsTool>;

/** Worst first. */
export const HEALTH_STATES = ['unhealthy', 'degraded', 'unknown', 'healthy', 'suspended'] as const;
export type WorkloadHealth = (typeof HEALTH_STATES)[number];

/** Of a cluster or an environment. */
export const ShortName = Type.String({
  pattern: '^[A-Za-z0-9][A-Za-z0-9._-]{0,99}$',
  patternErrorMessage: 'must be at most 100 letters, digits, dots, hyphens and underscores',
});

const ObjectName = Type.String({ pattern: '^[a-z0-9]([a-z0-9.-]{0,251}[a-z0-9])?$' });
const Replicas = Strict({ ready: Type.Integer({ minimum: 0 }), desired: Type.Integer({ minimum: 0 }) });
const Strings = MapOf(Type.String(), { default: {} });

export const WorkloadIdentity = Type.Object({
  kind: Enum(WORKLOAD_KINDS),
  namespace: ObjectName,
  name: ObjectName,
});
export type WorkloadIdentity = Static<typeof WorkloadIdentity>;

/** Open to further keys, so that an agent may be newer than its server. */
export const Workload = Type.Object({
  ...WorkloadIdentity.properties,
  labels: Strings,
  annotations: Strings,
  images: Type.Array(Type.String({ minLength: 1, maxLength: 1024 }), {
    default: [],
    description: "The main container's comes first.",
  }),
  health: Enum(HEALTH_STATES, { default: 'unknown' }),
  replicas: Type.Optional(Replicas),
  rollout: Enum(['complete', 'progressing', 'failed'], { default: 'complete' }),
  repository: Type.Optional(Type.Object({ url: HttpUrl, via: GitOpsTool })),
});
export type Workload = Static<typeof Workload>;

export const ClusterSnapshot = Type.Object({
  observed_at: Type.Optional({ ...Timestamp, description: 'When the cluster was read. By default, now.' }),
  environment: Type.Optional({ ...ShortName, description: 'It is created if it does not exist.' }),
  partial: Type.Boolean({ default: false, description: 'Workloads that are not listed are kept.' }),
  allow_empty: Type.Boolean({ default: false, description: 'Accept a snapshot with no workload.' }),
  namespace_team_label: Type.Optional(Type.String({ minLength: 1 })),
  namespace_teams: Strings,
  namespaces: Type.Array(Type.Object({ name: Type.String(), labels: Strings }), { default: [] }),
  unread: Type.Array(GitOpsTool, {
    default: [],
    maxItems: 2,
    description: 'The tools whose objects could not all be listed. Repositories known from them are kept.',
  }),
  workloads: Type.Array(Type.Unknown(), {
    description:
      'Each is `{kind, namespace, name, labels?, annotations?, images?, health?, replicas?, rollout?, ' +
      'repository?}`. A malformed one is reported and skipped.',
  }),
});
export type ClusterSnapshot = Static<typeof ClusterSnapshot>;

export const SkippedWorkload = Type.Object({ workload: Type.String(), reason: Type.String() });
export type SkippedWorkload = Static<typeof SkippedWorkload>;

const tally = {
  workloads: Type.Integer({ description: 'The well-formed workloads of the snapshot.' }),
  skipped_count: Type.Integer(),
  skipped: Type.Array(SkippedWorkload),
};

export const SnapshotReceipt = Type.Object({
  cluster: Type.String(),
  result: Enum(['accepted', 'unchanged', 'superseded'], {
    description: '`superseded`: the portal has a newer snapshot, and this one was dropped.',
  }),
  ...tally,
});
export type SnapshotReceipt = Static<typeof SnapshotReceipt>;

const freshness = {
  observed_at: Timestamp,
  age_seconds: Type.Integer(),
  stale: Type.Boolean({ description: 'The cluster has stopped reporting. This is what it last said.' }),
};

export const Cluster = Type.Object({
  name: Type.String(),
  environment: Nullable(Type.String()),
  ...freshness,
  applying: Type.Boolean({ description: 'A snapshot is waiting to be applied.' }),
  ...tally,
  workloads: Type.Integer(),
  health: MapOf(Type.Integer(), { description: 'How many workloads have each health.' }),
});
export type Cluster = Static<typeof Cluster>;

export const EntityFileStatus = Type.Object({
  reference: Type.String({ description: 'The annotation as it is written.' }),
  status: Enum(['synced', 'pending', 'error']),
  error: Nullable(Type.String()),
  url: Nullable(Type.String()),
  sha: Nullable(Type.String()),
});
export type EntityFileStatus = Static<typeof EntityFileStatus>;

/** One workload in one cluster and namespace. */
export const RuntimeWorkload = Type.Object({
  cluster: Type.String(),
  ...WorkloadIdentity.properties,
  environment: Nullable(Type.String()),
  health: Enum(HEALTH_STATES),
  replicas: Nullable(Replicas),
  image: Nullable(Type.String()),
  images: Type.Array(Type.String()),
  version: Nullable(Type.String({ description: "The image's tag, or the start of its digest." })),
  repository_url: Nullable(Type.String()),
  team: Nullable(Type.String()),
  tier: Nullable(Enum(TIERS)),
  lifecycle: Nullable(Enum(LIFECYCLES)),
  slack_channel: Nullable(Type.String()),
  monitoring: MapOf(Type.String()),
  entity_file: Nullable(EntityFileStatus),
  ...freshness,
});
export type RuntimeWorkload = Static<typeof RuntimeWorkload>;

export const ListedWorkload = Type.Object({ ...RuntimeWorkload.properties, entity: Nullable(EntitySummary) });
export type ListedWorkload = Static<typeof ListedWorkload>;

export const WorkloadQuery = Type.Object({
  cluster: Type.Optional(Type.String()),
  namespace: Type.Optional(Type.String()),
  health: Type.Optional(Enum(HEALTH_STATES)),
  q: Type.Optional(Type.String({ description: 'Part of the name or the image.' })),
  ...pagingQuery(),
});
export type WorkloadQuery = Static<typeof WorkloadQuery>;

export const EntityRuntime = Type.Object({
  health: Nullable(Enum(HEALTH_STATES, { description: 'The worst among the places that are not stale.' })),
  entity_file: Nullable(EntityFileStatus),
  places: Type.Array(RuntimeWorkload),
});
export type EntityRuntime = Static<typeof EntityRuntime>;
