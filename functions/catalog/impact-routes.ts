import { Data } from '../../schemas/common.ts';
import { Impact } from '../../schemas/impact.ts';
import { impactOf } from '../../shared/impact/impact.ts';
import { route } from '../../shared/platform/http/route.ts';

export const impactRoutes = [
  route({
    method: 'GET',
    path: '/catalog/entities/:id/impact',
    summary: 'Everything that depends on an entity, by tier, with the teams to tell',
    access: 'entity:read',
    response: Data(Impact),
    handle: async ({ ctx, params }) => ({ data: await impactOf(ctx, params.id) }),
  }),
];
