import { Type } from '@sinclair/typebox';
import { AuditEntry } from '../../schemas/audit.ts';
import { EntitySummaries, Events } from '../../schemas/catalog-api.ts';
import { Data, PageOf, pagingQuery } from '../../schemas/common.ts';
import { listBookmarks, noteVisit, star, unstar } from '../../shared/catalog/bookmarks.ts';
import { eventsSince } from '../../shared/catalog/events.ts';
import { rowById } from '../../shared/catalog/lookup.ts';
import { listAudit } from '../../shared/platform/audit.ts';
import { route } from '../../shared/platform/http/route.ts';

export const activityRoutes = [
  route({
    method: 'GET',
    path: '/events',
    summary: 'What changed in the catalog since a cursor',
    access: 'entity:read',
    query: Type.Object({ since: Type.Optional(Type.String({ maxLength: 500 })) }),
    response: Events,
    handle: ({ ctx, query }) => eventsSince(ctx, query.since),
  }),
  route({
    method: 'GET',
    path: '/catalog/entities/:id/history',
    summary: 'The changes to an entity, newest first',
    access: 'entity:read',
    query: Type.Object(pagingQuery()),
    response: PageOf(AuditEntry),
    async handle({ ctx, params, query: { offset, limit } }) {
      const { entity } = await rowById(ctx, params.id);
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
    handle: ({ ctx, params }) => star(ctx, params.id),
  }),
  route({
    method: 'DELETE',
    path: '/catalog/stars/:id',
    summary: 'Take my star off an entity',
    access: 'entity:read',
    status: 204,
    handle: ({ ctx, params }) => unstar(ctx, params.id),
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
    handle: ({ ctx, params }) => noteVisit(ctx, params.id),
  }),
];
