import {
  ApiOperations,
  CatalogProblem,
  CreateEntity,
  EntityDetail,
  EntityGraph,
  EntityListQuery,
  EntityProvenance,
  FacetCounts,
  FacetQuery,
  GraphQuery,
  ListedEntity,
  OwnerConfirmation,
  ProblemQuery,
  UpdateEntity,
} from '../../schemas/catalog-api.ts';
import { Data, PageOf } from '../../schemas/common.ts';
import { loadApiOperations } from '../../shared/catalog/api-operations.ts';
import { confirmOwner } from '../../shared/catalog/confirm.ts';
import { describeEntity, getEntityById, getEntityByName } from '../../shared/catalog/detail.ts';
import { createEntity, deleteEntity, updateEntity } from '../../shared/catalog/edit.ts';
import { loadEntityGraph } from '../../shared/catalog/graph.ts';
import { listProblems } from '../../shared/catalog/problem-board.ts';
import { loadProvenance } from '../../shared/catalog/provenance.ts';
import { countFacets, listEntities } from '../../shared/catalog/query.ts';
import { route } from '../../shared/platform/http/route.ts';

function withVersion(data: EntityDetail, headers: Headers) {
  headers.set('ETag', `"${data.entity.version}"`);
  return { data };
}

export const entityRoutes = [
  route({
    method: 'GET',
    path: '/catalog/entities',
    summary: 'List entities',
    access: 'entity:read',
    query: EntityListQuery,
    response: PageOf(ListedEntity),
    handle: ({ ctx, query }) => listEntities(ctx, query),
  }),
  route({
    method: 'POST',
    path: '/catalog/entities',
    summary: 'Create an entity',
    access: 'entity:create',
    status: 201,
    body: CreateEntity,
    response: Data(EntityDetail),
    handle: async ({ ctx, body, responseHeaders }) =>
      withVersion(await describeEntity(ctx, await createEntity(ctx, body)), responseHeaders),
  }),
  route({
    method: 'GET',
    path: '/catalog/entities/by-name/:kind/:namespace/:name',
    summary: 'Get an entity by its name',
    access: 'entity:read',
    response: Data(EntityDetail),
    handle: async ({ ctx, params, responseHeaders }) =>
      withVersion(await getEntityByName(ctx, params), responseHeaders),
  }),
  route({
    method: 'GET',
    path: '/catalog/entities/:id',
    summary: 'Get an entity with its relations and sources',
    access: 'entity:read',
    response: Data(EntityDetail),
    handle: async ({ ctx, params, responseHeaders }) =>
      withVersion(await getEntityById(ctx, params.id), responseHeaders),
  }),
  route({
    method: 'PUT',
    path: '/catalog/entities/:id',
    summary: 'Change some fields of an entity',
    access: 'entity:update',
    body: UpdateEntity,
    response: Data(EntityDetail),
    async handle({ ctx, params, body, headers, responseHeaders }) {
      const record = await updateEntity(ctx, params.id, body, headers.get('if-match'));
      return withVersion(await describeEntity(ctx, record), responseHeaders);
    },
  }),
  route({
    method: 'POST',
    path: '/catalog/entities/:id/confirm-owner',
    summary: 'Hand the rights over an entity to the owner that a later source names',
    access: 'entity:update',
    body: OwnerConfirmation,
    response: Data(EntityDetail),
    handle: async ({ ctx, params, body }) => ({
      data: await describeEntity(ctx, await confirmOwner(ctx, params.id, body.owner_ref)),
    }),
  }),
  route({
    method: 'DELETE',
    path: '/catalog/entities/:id',
    summary: 'Delete an entity',
    access: 'entity:delete',
    status: 204,
    handle: ({ ctx, params, headers }) => deleteEntity(ctx, params.id, headers.get('if-match')),
  }),
  route({
    method: 'GET',
    path: '/catalog/entities/:id/provenance',
    summary: 'Where each field of an entity comes from',
    access: 'entity:read',
    response: Data(EntityProvenance),
    handle: async ({ ctx, params }) => ({ data: await loadProvenance(ctx, params.id) }),
  }),
  route({
    method: 'GET',
    path: '/catalog/entities/:id/graph',
    summary: 'The entities around one, and their relations',
    access: 'entity:read',
    query: GraphQuery,
    response: Data(EntityGraph),
    handle: async ({ ctx, params, query }) => ({ data: await loadEntityGraph(ctx, params.id, query) }),
  }),
  route({
    method: 'GET',
    path: '/catalog/entities/:id/operations',
    summary: "The operations in an API's OpenAPI definition",
    access: 'entity:read',
    response: Data(ApiOperations),
    handle: async ({ ctx, params }) => ({ data: await loadApiOperations(ctx, params.id) }),
  }),
  route({
    method: 'GET',
    path: '/catalog/facets',
    summary: 'Count the values of fields among the entities that match',
    access: 'entity:read',
    query: FacetQuery,
    response: Data(FacetCounts),
    handle: async ({ ctx, query }) => ({ data: await countFacets(ctx, query.facet, query) }),
  }),
  route({
    method: 'GET',
    path: '/catalog/problems',
    summary: 'List what is wrong with the files and other sources of the catalog',
    access: 'entity:read',
    query: ProblemQuery,
    response: PageOf(CatalogProblem),
    handle: ({ ctx, query }) => listProblems(ctx, query),
  }),
];
