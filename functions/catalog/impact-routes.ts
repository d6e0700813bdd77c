import { Data } from '../../schemas/common.ts';
import { ImpactReport } from '../../schemas/impact.ts';
import { loadImpact } from '../../shared/impact/impact.ts';
import { route } from '../../shared/platform/http/route.ts';

export const impactRoutes = [
  route({
    method: 'GET',
    path: '/catalog/entities/:id/impact',
    summary: 'Everything that depends on an entity, by tier, with the teams to tell',
    access: 'entity:read',
    response: Data(ImpactReport),
    handle: async ({ ctx, params }) => ({ data: await loadImpact(ctx, params.id) }),
  }),
];
