import {
  BackstageEntities,
  BackstageFacets,
  BackstageItems,
  BackstagePage,
  ByQueryBody,
  ByQueryQuery,
  ByRefsBody,
  EntitiesQuery,
  FacetsBody,
  FacetsQuery,
  FilterQuery,
} from '../../schemas/backstage-api.ts';
import { JsonObject } from '../../schemas/common.ts';
import { loadEntitiesByRefs, loadEntityByName, loadEntityByUid } from '../../shared/backstage-api/lookups.ts';
import { parseFilters } from '../../shared/backstage-api/predicate.ts';
import {
  countFacets,
  listEntities,
  parseQueryParameters,
  queryEntities,
} from '../../shared/backstage-api/queries.ts';
import { route } from '../../shared/platform/http/route.ts';

/** Backstage takes some of its questions by POST, but none of these changes anything. */
const readOnly = { base: '/api/catalog', access: 'entity:read', rate: 'read' } as const;

export const backstageRoutes = [
  route({
    ...readOnly,
    method: 'GET',
    path: '/entities',
    summary: 'List entities as Backstage does',
    query: EntitiesQuery,
    response: BackstageEntities,
    async handle({ ctx, query, url, responseHeaders }) {
      const { items, next } = await listEntities(ctx, query);
      if (next) {
        url.searchParams.delete('offset');
        url.searchParams.set('after', next);
        responseHeaders.set('Link', `</entities${url.search}>; rel="next"`);
      }
      return items;
    },
  }),
  route({
    ...readOnly,
    method: 'GET',
    path: '/entities/by-query',
    summary: 'Page through entities by filter, text and order',
    query: ByQueryQuery,
    response: BackstagePage,
    handle: ({ ctx, query }) => queryEntities(ctx, parseQueryParameters(query)),
  }),
  route({
    ...readOnly,
    method: 'POST',
    path: '/entities/by-query',
    summary: 'Page through entities by predicate, text and order',
    body: ByQueryBody,
    response: BackstagePage,
    handle: ({ ctx, body }) => queryEntities(ctx, body),
  }),
  route({
    ...readOnly,
    method: 'GET',
    path: '/entities/by-name/:kind/:namespace/:name',
    summary: 'Get an entity by its Backstage kind and name',
    response: JsonObject,
    handle: ({ ctx, params }) => loadEntityByName(ctx, params),
  }),
  route({
    ...readOnly,
    method: 'GET',
    path: '/entities/by-uid/:uid',
    summary: 'Get an entity by its id, as Backstage does',
    response: JsonObject,
    handle: ({ ctx, params }) => loadEntityByUid(ctx, params.uid),
  }),
  route({
    ...readOnly,
    method: 'POST',
    path: '/entities/by-refs',
    summary: 'Get several entities by their references',
    query: FilterQuery,
    body: ByRefsBody,
    response: BackstageItems,
    handle: ({ ctx, body, query }) => loadEntitiesByRefs(ctx, body, query.filter),
  }),
  route({
    ...readOnly,
    method: 'GET',
    path: '/entity-facets',
    summary: 'Count the values at any paths, under a filter',
    query: FacetsQuery,
    response: BackstageFacets,
    handle: ({ ctx, query }) => countFacets(ctx, query.facet, parseFilters(query.filter)),
  }),
  route({
    ...readOnly,
    method: 'POST',
    path: '/entity-facets',
    summary: 'Count the values at any paths, under a predicate',
    body: FacetsBody,
    response: BackstageFacets,
    handle: ({ ctx, body }) => countFacets(ctx, body.facets, body.query),
  }),
];
