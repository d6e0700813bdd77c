import { Type, type Static } from '@sinclair/typebox';
import { Enum, JsonObject, MapOf, Nullable, pagingQuery, Strict, Timestamp } from './common.ts';
import { Entity, entityFields, EntityName, SOURCE_TYPES } from './entity.ts';
import { Diagnostic, SEVERITIES } from './manifest-api.ts';
import {
  DEFAULT_NAMESPACE,
  KIND_GROUPS,
  KINDS,
  LIFECYCLES,
  RELATION_TYPES,
  TIERS,
  type KindGroup,
} from './vocabulary.ts';

const Text = Type.String({ maxLength: 1024 });

/** A repeated filter matches any of its values, except `tag`, which must match all. */
const entityFilters = {
  kind: Type.Optional(Type.Array(Enum(KINDS))),
  kindGroup: Type.Optional(Type.Array(Enum(Object.keys(KIND_GROUPS) as KindGroup[]))),
  namespace: Type.Optional(Type.Array(Text)),
  owner: Type.Optional(Type.Array(Text)),
  tag: Type.Optional(Type.Array(Text)),
  lifecycle: Type.Optional(Type.Array(Enum(LIFECYCLES))),
  type: Type.Optional(Type.Array(Text)),
  tier: Type.Optional(Type.Array(Enum(TIERS))),
  mine: Type.Optional(Type.Boolean({ description: 'Only what the caller or their teams own.' })),
  q: Type.Optional(Type.String({ maxLength: 256 })),
};
export const EntityFilters = Type.Object(entityFilters);
export type EntityFilters = Static<typeof EntityFilters>;

export const SORT_FIELDS = [
  'name',
  'title',
  'kind',
  'type',
  'owner',
  'lifecycle',
  'tier',
  'score',
  'created_at',
  'updated_at',
] as const;
export type SortField = (typeof SORT_FIELDS)[number];

export const EntityListQuery = Type.Object({
  ...entityFilters,
  sort: Type.Optional(
    Enum(
      SORT_FIELDS.flatMap((field) => [field, `-${field}` as const]),
      { description: 'A leading `-` reverses. The default is by name, or by relevance with `q`.' },
    ),
  ),
  ...pagingQuery(),
});
export type EntityListQuery = Static<typeof EntityListQuery>;

export const EntityScore = Type.Object({ percent: Type.Number(), level: Nullable(Type.String()) });
export type EntityScore = Static<typeof EntityScore>;

export const ListedEntity = Type.Object({
  ...Entity.properties,
  problem_counts: Type.Object({ errors: Type.Integer(), warnings: Type.Integer() }),
  score: Nullable(EntityScore),
});
export type ListedEntity = Static<typeof ListedEntity>;

export const FACETS = ['kind', 'namespace', 'owner', 'tags', 'lifecycle', 'type', 'tier'] as const;
export type EntityFacet = (typeof FACETS)[number];
export const FacetQuery = Type.Object({ ...entityFilters, facet: Type.Array(Enum(FACETS), { minItems: 1 }) });
export const FacetCounts = MapOf(Type.Array(Type.Object({ value: Type.String(), count: Type.Integer() })));
export type FacetCounts = Static<typeof FacetCounts>;

export const EntitySummary = Type.Pick(Entity, [
  'id',
  'kind',
  'namespace',
  'name',
  'title',
  'type',
  'tier',
  'owner_ref',
  'lifecycle',
]);
export type EntitySummary = Static<typeof EntitySummary>;

export const EntityRelation = Type.Object({
  id: Type.String(),
  from_entity_id: Type.String(),
  type: Enum(RELATION_TYPES),
  to_entity_id: Nullable(Type.String({ description: 'Null while the target is not in the catalog.' })),
  created_at: Timestamp,
  direction: Enum(['outgoing', 'incoming']),
  target_ref: Type.String(),
  /** The entity at the far end, seen from the one that was asked for. */
  entity: Nullable(EntitySummary),
  /** Follows from `owner_ref`, and is not one of the entity's own `relations`. */
  implied: Type.Boolean(),
  via: Type.Optional(Type.String()),
  notes: Type.Optional(Type.String()),
});
export type EntityRelation = Static<typeof EntityRelation>;

export const EntitySource = Type.Object({
  id: Type.String(),
  entity_id: Type.String(),
  provider: Type.String({ description: '`github`, `kubernetes`, `api`, or the id of a plugin.' }),
  owner: Nullable(Type.String()),
  repo: Nullable(Type.String()),
  created_at: Timestamp,
  updated_at: Timestamp,
  type: Enum(SOURCE_TYPES),
  label: Type.String(),
  path: Nullable(Type.String()),
  line: Nullable(Type.Integer()),
  url: Nullable(Type.String()),
  active: Type.Boolean({ description: 'False for a file whose name an earlier file already holds.' }),
  stale: Type.Boolean(),
  stale_reason: Nullable(Type.String()),
});
export type EntitySource = Static<typeof EntitySource>;

export const CatalogProblem = Type.Object({
  severity: Enum(SEVERITIES),
  repo: Nullable(Type.String()),
  path: Nullable(Type.String()),
  line: Nullable(Type.Integer()),
  message: Type.String(),
  column: Nullable(Type.Integer()),
  field: Nullable(Type.String()),
  remedy: Nullable(Type.String()),
  url: Nullable(Type.String()),
  owners: Type.Array(Type.String()),
  entities: Type.Array(EntitySummary),
});
export type CatalogProblem = Static<typeof CatalogProblem>;

export const ProblemQuery = Type.Object({
  mine: Type.Optional(Type.Boolean()),
  severity: Type.Optional(Enum(SEVERITIES)),
  repo: Type.Optional(Text),
  owner: Type.Optional(Text),
  ...pagingQuery(1000, 100),
});
export type ProblemQuery = Static<typeof ProblemQuery>;

export const EntityDetail = Type.Object({
  entity: Entity,
  relations: Type.Array(EntityRelation),
  sources: Type.Array(EntitySource),
  problems: Type.Array(CatalogProblem),
  can_edit: Type.Boolean(),
  held_by: Nullable(
    Type.Object(
      { owner_ref: Nullable(Type.String({ description: 'Null for its creator.' })) },
      { description: 'Who keeps the rights, while the owner that a later source names awaits confirmation.' },
    ),
  ),
  /** Fields that a source above the API sets, such as `tags` or `spec.definition`, each with that source's id. */
  locked_fields: MapOf(Type.String()),
});
export type EntityDetail = Static<typeof EntityDetail>;

export const OwnerConfirmation = Strict({
  owner_ref: Nullable(Type.String({ maxLength: 1024, description: 'The owner that the entity shows.' })),
});

const RelationInput = Strict(
  {
    type: Enum(RELATION_TYPES),
    target_entity_id: Type.Optional(Type.String({ format: 'uuid' })),
    target_ref: Type.Optional(Type.String({ minLength: 1, maxLength: 1024 })),
    via: Type.Optional(Type.String()),
    notes: Type.Optional(Type.String()),
  },
  { description: 'Name the target by id, or as `kind:namespace/name` if it may not exist yet.' },
);
export type RelationInput = Static<typeof RelationInput>;
const relations = Type.Optional(Type.Array(RelationInput, { maxItems: 5000 }));

export const CreateEntity = Strict({
  kind: Enum(KINDS),
  namespace: Type.Optional({ ...EntityName, default: DEFAULT_NAMESPACE }),
  name: EntityName,
  ...entityFields,
  relations,
});
export type CreateEntity = Static<typeof CreateEntity>;

export const UpdateEntity = Strict(
  {
    kind: Type.Optional(Enum(KINDS)),
    namespace: Type.Optional(EntityName),
    name: Type.Optional(EntityName),
    ...entityFields,
    title: Type.Optional(Nullable(entityFields.title)),
    description: Type.Optional(Nullable(entityFields.description)),
    type: Type.Optional(Nullable(entityFields.type)),
    tier: Type.Optional(Nullable(entityFields.tier)),
    owner_ref: Type.Optional(Nullable(entityFields.owner_ref)),
    lifecycle: Type.Optional(Nullable(entityFields.lifecycle)),
    relations,
  },
  { description: 'Only the fields given change; null clears one. Kind, namespace and name cannot change.' },
);
export type UpdateEntity = Static<typeof UpdateEntity>;

export const EntityProvenance = Type.Object({
  /** The resolved entity, each field followed by a `# source:` comment. */
  yaml: Type.String(),
  fields: MapOf(Type.Object({ source_id: Type.String(), type: Enum(SOURCE_TYPES), label: Type.String() })),
  sources: Type.Array(Type.Object({ ...EntitySource.properties, raw: Nullable(Type.String()) })),
});
export type EntityProvenance = Static<typeof EntityProvenance>;

export const GraphQuery = Type.Object({
  depth: Type.Integer({ minimum: 1, maximum: 10, default: 2 }),
  direction: Enum(['both', 'outgoing', 'incoming'], { default: 'both' }),
  type: Type.Optional(Type.Array(Enum(RELATION_TYPES), { description: 'By default, all but `ownedBy`.' })),
});
export type GraphQuery = Static<typeof GraphQuery>;

export const EntityGraph = Type.Object({
  /** A dangling reference is a node with no entity, whose id is the reference. */
  nodes: Type.Array(
    Type.Object({ id: Type.String(), depth: Type.Integer(), entity: Nullable(EntitySummary) }),
  ),
  edges: Type.Array(Type.Object({ from: Type.String(), to: Type.String(), type: Enum(RELATION_TYPES) })),
  truncated: Type.Boolean(),
});
export type EntityGraph = Static<typeof EntityGraph>;

export const ApiOperations = Type.Object({
  title: Nullable(Type.String()),
  version: Nullable(Type.String()),
  /** Null when the definition is not OpenAPI or Swagger. */
  operations: Nullable(
    Type.Array(
      Type.Object({
        method: Type.String(),
        path: Type.String(),
        summary: Nullable(Type.String()),
        description: Nullable(Type.String()),
        tags: Type.Array(Type.String()),
        deprecated: Type.Boolean(),
        parameters: Type.Array(
          Type.Object({ name: Type.String(), in: Type.String(), required: Type.Boolean() }),
        ),
        responses: Type.Array(Type.Object({ status: Type.String(), description: Type.String() })),
      }),
    ),
  ),
});
export type ApiOperations = Static<typeof ApiOperations>;

export const ApplyOptions = Type.Object({
  dry_run: Type.Optional(Type.Boolean()),
  strict: Type.Optional(Type.Boolean()),
});
export const ApplyBody = Strict({ content: Type.String(), ...ApplyOptions.properties });

export const ApplyResult = Type.Object({
  dry_run: Type.Boolean(),
  created: Type.Integer(),
  updated: Type.Integer(),
  unchanged: Type.Integer(),
  entities: Type.Array(
    Type.Object({
      id: Nullable(Type.String()),
      kind: Enum(KINDS),
      namespace: Type.String(),
      name: Type.String(),
      action: Enum(['created', 'updated', 'unchanged']),
      /** In a dry run, the portico/v1 documents before and after a change. */
      before: Type.Optional(JsonObject),
      after: Type.Optional(JsonObject),
    }),
  ),
  errors: Type.Array(Diagnostic),
  warnings: Type.Array(Diagnostic),
});
export type ApplyResult = Static<typeof ApplyResult>;

export const ExportQuery = Type.Object({
  ...entityFilters,
  format: Enum(['portico', 'yaml', 'backstage', 'json'], {
    default: 'portico',
    description: '`yaml` is another name for `portico`.',
  }),
  offset: Type.Integer({ minimum: 0, default: 0 }),
  limit: Type.Optional(Type.Integer({ minimum: 1 })),
});
export type ExportQuery = Static<typeof ExportQuery>;

export const CatalogEvents = Type.Object({
  data: Type.Array(
    Type.Object({
      type: Enum([
        'entity.created',
        'entity.updated',
        'entity.deleted',
        'problems.changed',
        'scores.changed',
      ]),
      entity_id: Nullable(Type.String()),
    }),
  ),
  cursor: Type.String({ description: 'Send this as `since` next time.' }),
  reset: Type.Boolean({ description: 'Too much has changed to list: fetch everything again.' }),
});
export type CatalogEvents = Static<typeof CatalogEvents>;

/** `catalog/stars` and `catalog/recent`. */
export const EntitySummaries = Type.Array(EntitySummary);
