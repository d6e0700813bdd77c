import { Type } from '@sinclair/typebox';
import { AuditEntry } from '../../schemas/audit.ts';
import { PageOf, pagingQuery } from '../../schemas/common.ts';
import { searchAudit } from '../../shared/access/audit-search.ts';
import { route } from '../../shared/platform/http/route.ts';
import { organizationRoutes } from './organization-routes.ts';
import { userRoutes } from './user-routes.ts';

const filter = (description: string) => Type.Optional(Type.String({ maxLength: 1000, description }));

export const accessRoutes = [
  route({
    method: 'GET',
    path: '/admin/audit',
    summary: 'Search the audit log, newest first',
    access: 'audit:read',
    query: Type.Object({
      actor: filter('An email address, or the id of an actor that has none.'),
      action: filter('Such as `entity.updated`.'),
      resource_type: filter('Such as `entity`.'),
      resource_id: filter('The id of one resource.'),
      from: filter('A date or time, inclusive.'),
      to: filter('A date or time, inclusive.'),
      ...pagingQuery(200, 50),
    }),
    response: PageOf(AuditEntry),
    handle: ({ ctx, query }) => searchAudit(ctx, query),
  }),
  ...userRoutes,
  ...organizationRoutes,
];
