import { createHash } from 'node:crypto';
import type { MiddlewareHandler } from 'hono';
import { isRead, type HubCall, type HubEnv } from './context.ts';
import { HubError, toErrorResponse } from './errors.ts';
import type { HubFault, LoggedRequest, QuotaResource } from './types.ts';

const APP_PATHS = /^\/app($|\/)|^\/(orgs\/[^/]+|repos\/[^/]+\/[^/]+)\/installation$/;

function toFaultResponse(
  c: HubCall,
  { status = 500, message = 'Server Error', headers, drop }: HubFault,
): Response {
  if (drop) c.env.incoming.socket.destroy();
  return toErrorResponse(new HubError(status, message), headers);
}

/** Replaces the answer whole, where assigning alone would keep its headers. */
function replaceResponse(c: HubCall, response: Response): void {
  c.res = undefined;
  c.res = response;
}

/** The demo's links to repositories, files and pull requests end here. Their content needs a token. */
export const explainToBrowsers: MiddlewareHandler<HubEnv> = async (c, next) => {
  if (c.req.header('authorization') || !c.req.header('accept')?.includes('text/html')) return next();
  return c.text(
    `With real GitHub, this link would open ${c.req.path}. The demo's stand-in serves only the API.\n`,
  );
};

export const logAndInjectFaults: MiddlewareHandler<HubEnv> = async (c, next) => {
  c.set('body', await c.req.text());
  const path = (c.req.path + new URL(c.req.url).search).replace(/%2F/gi, '/');
  const request: LoggedRequest = { method: c.req.method, path, body: c.var.body, status: 0 };
  const fault = await c.var.traffic.admit(request);
  if (!fault || fault.after) await next();
  if (fault) replaceResponse(c, toFaultResponse(c, fault));
  if (!fault?.drop) request.status = c.res.status;
};

export const authenticate: MiddlewareHandler<HubEnv> = async (c, next) => {
  const caller = await c.var.credentials.identify(c.req.header('authorization'));
  if (APP_PATHS.test(c.req.path) !== (caller.kind === 'app')) {
    throw new HubError(
      401,
      caller.kind === 'app' ? 'Bad credentials' : 'A JSON web token could not be decoded',
    );
  }
  c.set('caller', caller);
  await next();
};

function toRateLimitResponse(resource: QuotaResource): Response {
  const message = 'API rate limit exceeded.';
  return resource === 'graphql'
    ? Response.json({ errors: [{ type: 'RATE_LIMITED', message }] })
    : toErrorResponse(new HubError(403, message));
}

export const chargeQuota: MiddlewareHandler<HubEnv> = async (c, next) => {
  const { traffic, caller } = c.var;
  const resource = c.req.path === '/graphql' ? 'graphql' : 'core';
  const quota = traffic.quota(resource);
  if (caller.kind === 'app' || c.req.path === '/rate_limit') {
    await next();
  } else if (quota.remaining <= 0) {
    c.res = toRateLimitResponse(resource);
  } else {
    quota.remaining -= 1;
    await next();
    if (c.res.status === 304) quota.remaining += 1;
  }
  for (const [name, value] of Object.entries({ ...traffic.rateLimit(resource), resource })) {
    c.res.headers.set(`x-ratelimit-${name}`, String(value));
  }
};

/** As on GitHub, an ETag holds for one token only. */
export const handleETags: MiddlewareHandler<HubEnv> = async (c, next) => {
  await next();
  if (!isRead(c) || c.res.status !== 200) return;
  const body = Buffer.from(await c.res.arrayBuffer());
  const digest = createHash('sha256')
    .update(c.req.header('authorization') ?? '')
    .update(body)
    .digest('hex');
  const headers = new Headers(c.res.headers);
  headers.set('etag', `W/"${digest}"`);
  const unchanged = c.req.header('if-none-match')?.includes(digest);
  replaceResponse(c, new Response(unchanged ? null : body, { status: unchanged ? 304 : 200, headers }));
};

/** Reads the folders before a request, and saves what it changed before the answer leaves. */
export const keepStateCurrent: MiddlewareHandler<HubEnv> = async (c, next) => {
  c.var.hub.begin();
  await next();
  c.var.hub.save();
};
