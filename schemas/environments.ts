import { Type, type Static } from '@sinclair/typebox';
import { EntitySummary } from './catalog-api.ts';
import { Enum, HttpUrl, JsonObject, Nullable, PageOf, pagingQuery, Strict, Timestamp } from './common.ts';
import { RuntimeWorkload, ShortName } from './kubernetes.ts';

export const ENVIRONMENT_TYPES = ['development', 'staging', 'production', 'sandbox'] as const;
export type EnvironmentType = (typeof ENVIRONMENT_TYPES)[number];

export const DEPLOYMENT_STATUSES = ['pending', 'in_progress', 'succeeded', 'failed', 'rolled_back'] as const;
export type DeploymentStatus = (typeof DEPLOYMENT_STATUSES)[number];

const Description = Type.String({ maxLength: 1000 });

export const CreateEnvironment = Strict({
  name: ShortName,
  type: Enum(ENVIRONMENT_TYPES),
  description: Type.Optional(Nullable(Description)),
  order: Type.Optional(
    Type.Integer({ minimum: 0, maximum: 1_000_000, description: 'Lowest first. By default, it comes last.' }),
  ),
  metadata: Type.Optional(JsonObject),
});
export type CreateEnvironment = Static<typeof CreateEnvironment>;

export const UpdateEnvironment = Type.Partial(CreateEnvironment, { additionalProperties: false });
export type UpdateEnvironment = Static<typeof UpdateEnvironment>;

export const Environment = Type.Object({
  id: Type.String({ format: 'uuid' }),
  name: Type.String(),
  type: Enum(ENVIRONMENT_TYPES),
  description: Nullable(Type.String()),
  order: Type.Integer(),
  metadata: JsonObject,
  created_at: Timestamp,
  updated_at: Timestamp,
});
export type Environment = Static<typeof Environment>;

const ComponentRef = Type.String({
  minLength: 1,
  description: "An entity's id, or `[kind:][namespace/]name`.",
});
const EnvironmentRef = Type.String({ minLength: 1, description: "An environment's id or name." });

const revisable = {
  description: Type.Optional(Description),
  url: Type.Optional({ ...HttpUrl, description: 'The run of the pipeline.' }),
  metadata: Type.Optional(JsonObject),
};

export const CreateDeployment = Strict({
  component: ComponentRef,
  environment: EnvironmentRef,
  version: Type.String({ minLength: 1, maxLength: 255 }),
  status: Enum(['pending', 'in_progress', 'succeeded', 'failed'], { default: 'pending' }),
  image: Type.Optional(Type.String({ minLength: 1, maxLength: 1024 })),
  commit: Type.Optional(Type.String({ minLength: 1, maxLength: 255 })),
  deployed_by: Type.Optional(Type.String({ minLength: 1, maxLength: 255 })),
  idempotency_key: Type.Optional(
    Type.String({ minLength: 1, maxLength: 255, description: 'Sent again, it gives the first deployment.' }),
  ),
  ...revisable,
});
export type CreateDeployment = Static<typeof CreateDeployment>;

export const UpdateDeployment = Strict({ status: Type.Optional(Enum(DEPLOYMENT_STATUSES)), ...revisable });
export type UpdateDeployment = Static<typeof UpdateDeployment>;

export const Deployment = Type.Object({
  id: Type.String({ format: 'uuid' }),
  component_id: Type.String(),
  component: Type.String({ description: '`kind:namespace/name`.' }),
  environment_id: Type.String(),
  environment: Type.String(),
  version: Type.String(),
  status: Enum(DEPLOYMENT_STATUSES),
  source: Enum(['api', 'kubernetes']),
  image: Nullable(Type.String()),
  commit: Nullable(Type.String()),
  url: Nullable(Type.String()),
  description: Nullable(Type.String()),
  deployed_by: Type.String(),
  metadata: JsonObject,
  created_at: Timestamp,
  updated_at: Timestamp,
  finished_at: Nullable(Timestamp),
});
export type Deployment = Static<typeof Deployment>;

export const DeploymentQuery = Type.Object({
  component: Type.Optional(ComponentRef),
  environment: Type.Optional(EnvironmentRef),
  status: Type.Optional(Enum(DEPLOYMENT_STATUSES)),
  ...pagingQuery(),
});
export type DeploymentQuery = Static<typeof DeploymentQuery>;

export const MatrixQuery = Type.Object({
  q: Type.Optional(Type.String({ maxLength: 255, description: "Part of the component's name or title." })),
  owner: Type.Optional(Type.Array(Type.String())),
  mine: Type.Optional(Type.Boolean()),
  ...pagingQuery(100, 50),
});
export type MatrixQuery = Static<typeof MatrixQuery>;

export const MatrixCell = Type.Object({
  environment: Nullable(Type.String({ description: 'Null for workloads that are in no environment.' })),
  latest: Nullable(Deployment),
  current: Nullable({ ...Deployment, description: 'The newest that succeeded and was not rolled back.' }),
  places: Type.Array(RuntimeWorkload),
});
export type MatrixCell = Static<typeof MatrixCell>;

export const MatrixRow = Type.Object({ component: EntitySummary, cells: Type.Array(MatrixCell) });
export type MatrixRow = Static<typeof MatrixRow>;

export const DeploymentMatrix = Type.Object({
  ...PageOf(MatrixRow).properties,
  environments: Type.Array(Environment),
});
export type DeploymentMatrix = Static<typeof DeploymentMatrix>;
