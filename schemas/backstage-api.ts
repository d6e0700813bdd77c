import { Type, type Static } from '@sinclair/typebox';
import { Enum, JsonObject, MapOf, Nullable } from './common.ts';

const Texts = Type.Optional(Type.Array(Type.String({ maxLength: 4096 }), { maxItems: 200 }));
const Count = Type.Optional(Type.Integer({ minimum: 0 }));
const Cursor = Type.Optional(Type.String({ maxLength: 100_000 }));
const Predicate = Type.Optional(JsonObject);

export const BackstageOrdering = Type.Object({
  field: Type.String(),
  order: Enum(['asc', 'desc'], { default: 'asc' }),
});
export type BackstageOrdering = Static<typeof BackstageOrdering>;

const FullTextFilter = Type.Object({ term: Type.String(), fields: Texts });
export type FullTextFilter = Static<typeof FullTextFilter>;

export const FilterQuery = Type.Object({ filter: Texts });
export const EntitiesQuery = Type.Object({
  filter: Texts,
  fields: Texts,
  order: Texts,
  offset: Count,
  limit: Count,
  after: Cursor,
});
export type EntitiesQuery = Static<typeof EntitiesQuery>;

const page = { fields: Texts, offset: Count, limit: Count, cursor: Cursor };
export const ByQueryQuery = Type.Object({
  ...page,
  filter: Texts,
  orderField: Texts,
  fullTextFilterTerm: Type.Optional(Type.String({ maxLength: 1024 })),
  fullTextFilterFields: Texts,
});
export type ByQueryQuery = Static<typeof ByQueryQuery>;

const selection = {
  query: Predicate,
  orderBy: Type.Optional(Type.Array(BackstageOrdering, { maxItems: 10 })),
  fullTextFilter: Type.Optional(FullTextFilter),
};
export const ByQueryBody = Type.Object({ ...page, ...selection });
export type ByQueryBody = Static<typeof ByQueryBody>;

/** What a cursor holds: the query, and the sort values of the entity at the page's edge. */
export const CursorContents = Type.Object({
  ...selection,
  edge: Type.Array(Nullable(Type.String())),
  backwards: Type.Boolean(),
});
export type CursorContents = Static<typeof CursorContents>;

export const ByRefsBody = Type.Object({
  entityRefs: Type.Array(Type.String(), { maxItems: 5000 }),
  fields: Texts,
  query: Predicate,
});
export type ByRefsBody = Static<typeof ByRefsBody>;

const FacetNames = Type.Array(Type.String({ maxLength: 512 }), { minItems: 1, maxItems: 20 });
export const FacetsQuery = Type.Object({ facet: FacetNames, filter: Texts });
export const FacetsBody = Type.Object({ facets: FacetNames, query: Predicate });

export const BackstageEntities = Type.Array(JsonObject);
export const BackstagePage = Type.Object({
  items: BackstageEntities,
  totalItems: Type.Integer(),
  pageInfo: Type.Object({
    nextCursor: Type.Optional(Type.String()),
    prevCursor: Type.Optional(Type.String()),
  }),
});
export const BackstageItems = Type.Object({ items: Type.Array(Nullable(JsonObject)) });
export const BackstageFacets = Type.Object({
  facets: MapOf(Type.Array(Type.Object({ value: Type.String(), count: Type.Integer() }))),
});
