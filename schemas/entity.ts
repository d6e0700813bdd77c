import { Type, type Static } from '@sinclair/typebox';
import { Enum, HttpUrl, JsonObject, MapOf, Nullable, Strict, Timestamp } from './common.ts';
import { KINDS, LIFECYCLES, MANIFEST_FORMATS, RELATION_TYPES, TIERS } from './vocabulary.ts';

export const EntityName = Type.String({ minLength: 1, maxLength: 255, format: 'entity-name' });

export const CatalogLink = Strict({
  title: Type.String({ minLength: 1, maxLength: 255 }),
  url: HttpUrl,
  icon: Type.Optional(Type.String({ maxLength: 255 })),
  type: Type.Optional(Type.String({ maxLength: 255 })),
});
export type CatalogLink = Static<typeof CatalogLink>;

export const EntityScm = Type.Object(
  {
    owner: Type.Optional(Type.String()),
    repo: Type.Optional(Type.String()),
    url: Type.Optional(HttpUrl),
  },
  { additionalProperties: true },
);
export type EntityScm = Static<typeof EntityScm>;

/** A relation as its source states it. */
export const DeclaredRelation = Strict({
  type: Enum(RELATION_TYPES),
  target: Type.String({
    minLength: 1,
    maxLength: 1024,
    description:
      "`[kind:]namespace/name`. The kind may be another format's word, such as `component` or `topic`.",
  }),
  via: Type.Optional(Type.String()),
  notes: Type.Optional(Type.String()),
});
export type DeclaredRelation = Static<typeof DeclaredRelation>;

/** What a source may say about an entity. A field it leaves out is left to lower sources. */
export const entityFields = {
  title: Type.Optional(Type.String({ maxLength: 1024 })),
  description: Type.Optional(Type.String({ maxLength: 16_384 })),
  type: Type.Optional(Type.String({ maxLength: 255 })),
  tier: Type.Optional(Enum(TIERS)),
  owner_ref: Type.Optional(Type.String({ minLength: 1, maxLength: 512 })),
  lifecycle: Type.Optional(Enum(LIFECYCLES)),
  tags: Type.Optional(Type.Array(Type.String({ minLength: 1, maxLength: 255 }), { maxItems: 500 })),
  labels: Type.Optional(MapOf(Type.String())),
  annotations: Type.Optional(MapOf(Type.String())),
  links: Type.Optional(Type.Array(CatalogLink, { maxItems: 500 })),
  scm: Type.Optional(EntityScm),
  spec: Type.Optional(JsonObject),
};

/** Where a draft came from, and what it takes to give it back in that format. */
export const DraftOrigin = Strict({
  format: Enum(MANIFEST_FORMATS),
  api_version: Type.Optional(Type.String()),
  kind: Type.Optional(Type.String({ description: "The format's own kind, such as `Component`." })),
  extra: Type.Optional(JsonObject),
});
export type DraftOrigin = Static<typeof DraftOrigin>;

/** One entity as one source describes it. Every format is read into this and written from it. */
export const EntityDraft = Strict({
  kind: Enum(KINDS),
  namespace: EntityName,
  name: EntityName,
  ...entityFields,
  relations: Type.Optional(Type.Array(DeclaredRelation, { maxItems: 5000 })),
  origin: Type.Optional(DraftOrigin),
});
export type EntityDraft = Static<typeof EntityDraft>;

/** Highest precedence first. */
export const SOURCE_TYPES = ['annotation', 'file', 'entity_file', 'api', 'provider', 'inferred'] as const;
export type SourceType = (typeof SOURCE_TYPES)[number];

export const Entity = Type.Object({
  id: Type.String({ format: 'uuid' }),
  kind: Enum(KINDS),
  namespace: Type.String(),
  name: Type.String(),
  title: Nullable(Type.String()),
  description: Nullable(Type.String()),
  type: Nullable(Type.String()),
  tier: Nullable(Enum(TIERS)),
  owner_ref: Nullable(Type.String()),
  lifecycle: Nullable(Enum(LIFECYCLES)),
  tags: Type.Array(Type.String()),
  labels: MapOf(Type.String()),
  annotations: MapOf(Type.String()),
  links: Type.Array(CatalogLink),
  scm: EntityScm,
  spec: JsonObject,
  inferred: Type.Boolean({ description: 'Nobody has described this entity; all of it was inferred.' }),
  version: Type.Integer({ description: 'Rises with each change. Send it as `If-Match`.' }),
  created_at: Timestamp,
  updated_at: Timestamp,
});
export type Entity = Static<typeof Entity>;
