import { Type } from '@sinclair/typebox';
import { AuditEntry } from '../../schemas/audit.ts';
import { CatalogEvents, EntitySummaries } from '../../schemas/catalog-api.ts';
import { Data, PageOf, pagingQuery } from '../../schemas/common.ts';
import { listBookmarks, recordEntityView, starEntity, unstarEntity } from '../../shared/catalog/bookmarks.ts';
import { listEventsSince } from '../../shared/catalog/events.ts';
import { loadRowById } from '../../shared/catalog/lookup.ts';
import { listAudit } from '../../shared/platform/audit.ts';
import { route } from '../../shared/platform/http/route.ts';

export const activityRoutes = [
  route({
    method: 'GET',
    path: '/events',
    summary: 'What changed in the catalog since a cursor',
    access: 'entity:read',
    query: Type.Object({ since: Type.Optional(Type.String({ maxLength: 500 })) }),
    response: CatalogEvents,
    handle: ({ ctx, query }) => listEventsSince(ctx, query.since),
  }),
  route({
    method: 'GET',
    path: '/catalog/entities/:id/history',
    summary: 'The changes to an entity, newest first',
    access: 'entity:read',
    query: Type.Object(pagingQuery()),
    response: PageOf(AuditEntry),
    async handle({ ctx, params, query: { offset, limit } }) {
      const { entity } = await loadRowById(ctx, params.id);
      return listAudit(ctx, { resource_type: 'entity', resource_id: entity.id, offset, limit });
    },
  }),
  route({
    method: 'GET',
    path: '/catalog/stars',
    summary: 'The entities I have starred',
    access: 'entity:read',
    response: Data(EntitySummaries),
    handle: async ({ ctx }) => ({ data: await listBookmarks(ctx, 'stars') }),
  }),
  route({
    method: 'PUT',
    path: '/catalog/stars/:id',
    summary: 'Star an entity',
    access: 'entity:read',
    status: 204,
    handle: ({ ctx, params }) => starEntity(ctx, params.id),
  }),
  route({
    method: 'DELETE',
    path: '/catalog/stars/:id',
    summary: 'Take my star off an entity',
    access: 'entity:read',
    status: 204,
    handle: ({ ctx, params }) => unstarEntity(ctx, params.id),
  }),
  route({
    method: 'GET',
    path: '/catalog/recent',
    summary: 'The entities I viewed last',
    access: 'entity:read',
    response: Data(EntitySummaries),
    handle: async ({ ctx }) => ({ data: await listBookmarks(ctx, 'recent') }),
  }),
  route({
    method: 'PUT',
    path: '/catalog/recent/:id',
    summary: 'Note that I viewed an entity',
    access: 'entity:read',
    status: 204,
    handle: ({ ctx, params }) => recordEntityView(ctx, params.id),
  }),
];
