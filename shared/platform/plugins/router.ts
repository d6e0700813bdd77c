import { Hono } from 'hono';
import type { BackendRoute, RouteContext } from '../../../sdk/backend.ts';
import { notFound } from '../errors.ts';
import { API_HEADERS } from '../http/headers.ts';
import type { RouteRequest } from '../http/route.ts';

const CREDENTIALS = ['cookie', 'authorization', 'proxy-authorization', 'x-serverless-authorization'];

/** What would touch the caller's login, loosen our policy, or misdescribe a body that `fetch` has decoded. */
const NOT_FOR_PLUGINS = [
  'set-cookie',
  'clear-site-data',
  'content-encoding',
  'content-length',
  'transfer-encoding',
  'connection',
  ...Object.keys(API_HEADERS),
];

export type PluginRequest = Pick<RouteRequest, 'method' | 'url' | 'headers' | 'bytes'>;
export type PluginRouter = (request: PluginRequest, context: RouteContext) => Promise<Response>;

function omitHeaders(given: Headers, names: string[]): Headers {
  const headers = new Headers(given);
  for (const name of names) headers.delete(name);
  return headers;
}

/** By its shape, since a plugin's `HTTPException` may come from its own copy of Hono. */
const hasResponse = (error: Error): error is Error & { getResponse(): Response } =>
  'getResponse' in error && typeof error.getResponse === 'function';

/** One registered route as a router of its own, so that no other route's handlers are behind its permission. */
export function createPluginRouter(basePath: string, route: BackendRoute): PluginRouter {
  const app = new Hono<{ Bindings: RouteContext }>({ strict: false })
    .basePath(basePath)
    .notFound(() => Promise.reject(notFound('That route of the plugin')))
    .onError((error) => (hasResponse(error) ? error.getResponse() : Promise.reject(error)));
  route.handler(app);

  return async ({ method, url, headers, bytes }, context) => {
    const body = bytes.length > 0 ? new Uint8Array(bytes) : undefined;
    const request = new Request(url, { method, headers: omitHeaders(headers, CREDENTIALS), body });
    const answer = await app.fetch(request, context);
    // The caller is signed in with us. To pass on a 401 would sign them out of the portal.
    if (answer.status === 401) throw new Error('It answered with status 401');
    // Read here, so that a body that breaks off or never ends is the plugin's failure.
    const content = await answer.arrayBuffer();
    return new Response(content.byteLength > 0 ? content : null, {
      status: answer.status,
      headers: omitHeaders(answer.headers, NOT_FOR_PLUGINS),
    });
  };
}
