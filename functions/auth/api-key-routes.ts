import { Type } from '@sinclair/typebox';
import { ApiKey, CreatedApiKey, NewApiKey } from '../../schemas/access.ts';
import { Data, PageOf, pagingQuery } from '../../schemas/common.ts';
import { createApiKey, listApiKeys, revokeApiKey } from '../../shared/access/api-keys.ts';
import { route } from '../../shared/platform/http/route.ts';

export const apiKeyRoutes = [
  route({
    method: 'GET',
    path: '/auth/apikeys',
    summary: 'List your API keys',
    access: 'signed-in',
    query: Type.Object({
      all: Type.Boolean({ default: false, description: "Everyone's keys, for an admin." }),
      ...pagingQuery(200, 50),
    }),
    response: PageOf(ApiKey),
    handle: ({ ctx, query }) => listApiKeys(ctx, query),
  }),
  route({
    method: 'POST',
    path: '/auth/apikeys',
    summary: 'Create an API key, which is shown only in this answer',
    access: 'apikey:create',
    status: 201,
    body: NewApiKey,
    response: Data(CreatedApiKey),
    handle: async ({ ctx, body }) => ({ data: await createApiKey(ctx, body) }),
  }),
  route({
    method: 'DELETE',
    path: '/auth/apikeys/:id',
    summary: "Revoke an API key of yours, or as an admin anyone's",
    access: 'signed-in',
    status: 204,
    handle: ({ ctx, params }) => revokeApiKey(ctx, params.id),
  }),
];
