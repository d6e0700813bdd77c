import manifest from '../../package.json' with { type: 'json' };
import { JsonObject } from '../../schemas/common.ts';
import { buildOpenApiDocument } from '../../shared/platform/http/openapi.ts';
import { route, type Route } from '../../shared/platform/http/route.ts';

export const createOpenApiRoutes = (loadAllRoutes: () => Promise<Route[]>) => [
  route({
    method: 'GET',
    path: '/openapi.json',
    summary: 'This document',
    access: 'public',
    response: JsonObject,
    handle: async ({ ctx }) =>
      buildOpenApiDocument(await loadAllRoutes(), ctx.config.public_url, manifest.version),
  }),
];
