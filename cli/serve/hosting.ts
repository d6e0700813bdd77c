// What Firebase Hosting does on Google Cloud: static files, the SPA fallback, and routing to functions.

import { readFile } from 'node:fs/promises';
import type { IncomingMessage, RequestListener } from 'node:http';
import { join } from 'node:path';
import { getRequestListener } from '@hono/node-server';
import { Hono } from 'hono';
import { compress } from 'hono/compress';
import { getMimeType } from 'hono/utils/mime';
import { findHttpFunction, type HttpFunction } from '../../functions/table.ts';
import type { ApiHandler } from '../../shared/platform/http/api.ts';
import { PAGE_HEADERS } from '../../shared/platform/http/headers.ts';

/** Rewrites headers in place, in both of the forms that Node keeps. */
function setHeader(request: IncomingMessage, name: string, value: string | undefined): void {
  const raw = request.rawHeaders;
  for (let at = raw.length - 2; at >= 0; at -= 2) if (raw[at]?.toLowerCase() === name) raw.splice(at, 2);
  if (value) raw.push(name, value);
  request.headers[name] = value || undefined;
}

/** Hosting decodes `%2F` in the path, passes on only the `__session` cookie, and reports the client's address itself. */
export function forwardAsHostingDoes(request: IncomingMessage, trustProxy = false): void {
  request.url &&= request.url.replace(/^[^?]*/, (path) => path.replace(/%2f/gi, '/'));
  const { cookie, 'x-forwarded-for': forwardedFor } = request.headers;
  if (cookie) {
    const session = cookie.split(';').find((pair) => pair.trim().startsWith('__session='));
    setHeader(request, 'cookie', session?.trim());
  }
  const reported = trustProxy && forwardedFor ? String(forwardedFor).split(',').at(-1)?.trim() : undefined;
  setHeader(request, 'fastly-client-ip', reported ?? request.socket.remoteAddress);
}

function createSpa(webDir: string) {
  const read = (path: string) => readFile(join(webDir, path)).catch(() => undefined);
  return new Hono().use(compress()).get('*', async (c) => {
    const { path } = c.req;
    const isAsset = path.startsWith('/assets/');
    const file = /^(\/[\w@-][\w@.-]*)+$/.test(path) ? await read(path) : undefined;
    const body = file ?? (isAsset ? undefined : await read('index.html'));
    if (!body) return c.text(isAsset ? 'Not found' : 'The web app is not built. Run: npm run build', 404);
    return c.body(new Uint8Array(body), 200, {
      ...PAGE_HEADERS,
      'Content-Type': getMimeType(file ? path : 'index.html') ?? 'application/octet-stream',
      'Cache-Control': isAsset ? 'public, max-age=31536000, immutable' : 'no-cache',
    });
  });
}

interface HostingOptions {
  loadApi: (name: HttpFunction) => Promise<ApiHandler>;
  webDir: string;
  trustProxy?: boolean;
}

export function createHosting({ loadApi, webDir, trustProxy }: HostingOptions): RequestListener {
  const pages = createSpa(webDir);
  const listener = getRequestListener(async (request, env) => {
    const name = findHttpFunction(env.incoming.url?.split('?', 1)[0] ?? '/');
    return name ? (await loadApi(name))(request, env) : pages.fetch(request);
  });
  return (request, response) => {
    forwardAsHostingDoes(request, trustProxy);
    void listener(request, response);
  };
}
