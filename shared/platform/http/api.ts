import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { Hono, type Context as HonoContext } from 'hono';
import { ANONYMOUS, requirePermission } from '../actor.ts';
import { createContext, createTraceId, getTraceFields } from '../context.ts';
import { PorticoError, unauthenticated } from '../errors.ts';
import { JobPauseError } from '../jobs/job.ts';
import { platformLimits } from '../limits/platform.ts';
import { DEFAULT_TENANT, type Platform } from '../platform.ts';
import { ensureStorageReady } from '../store/format.ts';
import { getErrorFields, getHttpRequestField, getSpanFields } from '../telemetry/log-fields.ts';
import { findMetrics } from '../telemetry/metrics.ts';
import { endRequestSpan, type AnsweredRequest } from '../telemetry/requests.ts';
import { startSpan, withSpan } from '../telemetry/spans.ts';
import type { TraceSpan } from '../telemetry/trace-export.ts';
import { requireValid } from '../validation.ts';
import { parseJsonBody, readBody } from './body.ts';
import type { AuthGate, AuthResult } from './gate.ts';
import { API_HEADERS } from './headers.ts';
import { toJsonBody } from './json-body.ts';
import { findRoutesAt, parsePathParams } from './paths.ts';
import { getFullPath, type Route } from './route.ts';

type Incoming = HonoContext<{ Bindings: { incoming?: IncomingMessage } }>;

/** What is known of one request, for its answer and its log line. */
interface RequestState {
  requestId: string;
  traceId: string;
  span: TraceSpan | undefined;
  address: string;
  answerHeaders: Record<string, string>;
  authResult?: AuthResult;
}

export interface ApiOptions {
  platform: Platform;
  routes: readonly Route[];
  gate: AuthGate;
  /** Sees each JSON answer before it is sent. Tests use it to hold answers to their schemas. */
  inspect?: (route: Route, answer: unknown) => void;
}

const NO_BYTES = new Uint8Array();
/** A trace and, in `traceparent`, the caller's span. An id of only zeros is not valid. */
const TRACE_IDS = /\b(?!0{32})([0-9a-f]{32})(?:-(?!0{16})([0-9a-f]{16}))?/;

function beginRequest(platform: Platform, c: Incoming): RequestState {
  const { headers } = c.req.raw;
  const offered = headers.get('x-request-id');
  const trace = headers.get('traceparent') ?? headers.get('x-cloud-trace-context') ?? '';
  const [, traceId = createTraceId(), parentId] = TRACE_IDS.exec(trace) ?? [];
  return {
    requestId: offered && /^[\w.-]{1,64}$/.test(offered) ? offered : randomUUID(),
    traceId,
    span: startSpan(platform, traceId, parentId),
    address: headers.get('fastly-client-ip') ?? c.env?.incoming?.socket.remoteAddress ?? 'unknown',
    answerHeaders: {},
  };
}

function toJsonResponse(value: unknown, status: number, requestId: string, extra?: Headers): Response {
  const headers: Record<string, string> = { ...API_HEADERS, 'X-Request-Id': requestId };
  if (value !== undefined) headers['Content-Type'] = 'application/json';
  const response = new Response(value === undefined ? null : toJsonBody(value), { status, headers });
  extra?.forEach((text, name) => response.headers.append(name, text));
  return response;
}

/** A handler's own response may set its caching and policy headers. Any that it leaves out get our defaults. */
function withApiHeaders(given: Response, requestId: string): Response {
  const headers = new Headers(given.headers);
  for (const [name, text] of Object.entries(API_HEADERS)) if (!headers.has(name)) headers.set(name, text);
  headers.set('X-Request-Id', requestId);
  return new Response(given.body, { status: given.status, headers });
}

function toPublicError(error: unknown): PorticoError {
  if (error instanceof PorticoError) return error;
  if (error instanceof JobPauseError) {
    // A job would wait for an outside service's rate limit; a request is told when to come back.
    const headers = { 'Retry-After': new Date(error.until).toUTCString() };
    return new PorticoError(503, 'UPSTREAM_RATE_LIMITED', error.message, { headers, cause: error });
  }
  return new PorticoError(
    500,
    'INTERNAL',
    'Something went wrong on our side. The log has it under this request id.',
    { cause: error },
  );
}

export function toErrorResponse(error: unknown, requestId: string): Response {
  const { status, code, message, details, headers } = toPublicError(error);
  const body = { error: { code, message, details, request_id: requestId } };
  return toJsonResponse(body, status, requestId, new Headers(headers));
}

/** Empty values are dropped, as a form with a blank field sends them. */
function parseQuery(url: URL): Record<string, string[]> {
  const query = Object.create(null) as Record<string, string[]>;
  for (const [name, value] of url.searchParams)
    if (value !== '' || name === 'q') (query[name] ??= []).push(value);
  return query;
}

async function runRoute(
  options: ApiOptions,
  route: Route,
  params: Record<string, string>,
  c: Incoming,
  exchange: RequestState,
): Promise<Response> {
  const { platform, gate } = options;
  const { method, headers } = c.req.raw;
  const { requestId, traceId, address, answerHeaders } = exchange;
  if (route.rate !== 'none') await ensureStorageReady(platform);

  exchange.authResult = await gate(platform, { route, method, headers, address, requestId, answerHeaders });
  if (route.access !== 'public') {
    if (!exchange.authResult)
      throw unauthenticated('Sign in, or send an API key as "Authorization: Bearer …"');
    if (route.access !== 'signed-in') requirePermission(exchange.authResult.actor, route.access);
  }
  const caller = exchange.authResult ?? { tenant: DEFAULT_TENANT, actor: ANONYMOUS };

  const url = new URL(
    platform.config.public_url + c.req.url.slice(c.req.url.indexOf('/', 'https://'.length)),
  );
  const limit = route.maxBodyBytes ?? platformLimits.requestBytes;
  const bytes = method === 'GET' || method === 'HEAD' ? NO_BYTES : await readBody(c.req.raw, limit);
  const responseHeaders = new Headers();
  const result = await route.handle({
    ctx: createContext(platform, { ...caller, requestId, traceId }),
    params,
    query: route.query && requireValid(route.query, parseQuery(url), { coerce: true, subject: 'the query' }),
    body:
      route.body && !route.rawBody
        ? requireValid(route.body, parseJsonBody(bytes), { subject: 'the body' })
        : undefined,
    bytes,
    method,
    url,
    headers,
    responseHeaders,
    platform,
  });
  if (result instanceof Response) return withApiHeaders(result, requestId);
  options.inspect?.(route, result);
  return toJsonResponse(
    route.status === 204 ? undefined : result,
    route.status ?? 200,
    requestId,
    responseHeaders,
  );
}

function logRequest(
  platform: Platform,
  c: Incoming,
  exchange: RequestState,
  answered: AnsweredRequest,
  failure: unknown,
) {
  const { method, status, durationMs } = answered;
  const actor = exchange.authResult?.actor;
  // No query string and no error message: either may quote what the caller sent.
  const request = {
    method,
    path: c.req.path,
    status,
    duration_ms: Math.round(durationMs),
    address: exchange.address,
  };
  const line = {
    request_id: exchange.requestId,
    ...getTraceFields(platform, exchange.traceId),
    ...getSpanFields(platform, exchange.span),
    ...request,
    httpRequest: getHttpRequestField(platform, request),
    tenant: exchange.authResult?.tenant,
    user: actor && (actor.type === 'user' ? (actor.email ?? actor.id) : `key:${actor.id}`),
    code: failure instanceof PorticoError ? failure.code : undefined,
  };
  if (status === 500) platform.log.error({ ...line, ...getErrorFields(platform, failure) }, 'Request failed');
  else if (status > 500) platform.log.warn({ ...line, err: failure }, 'Request failed');
  else if ([401, 403, 429].includes(status)) platform.log.warn(line, 'Request refused');
  else platform.log.info(line, 'Request');
}

async function serve(
  platform: Platform,
  c: Incoming,
  route: Route | undefined,
  respond: (exchange: RequestState) => Promise<Response>,
): Promise<Response> {
  const started = performance.now();
  const metrics = findMetrics(platform);
  const exchange = beginRequest(platform, c);
  const { span, requestId } = exchange;
  let failure: unknown;
  const response = await withSpan(span, () => respond(exchange)).catch((error: unknown) =>
    toErrorResponse((failure = error), requestId),
  );
  for (const [name, text] of Object.entries(exchange.answerHeaders)) response.headers.set(name, text);
  const { status } = response;
  const { method, path } = c.req;
  const durationMs = performance.now() - started;
  const answered = { method, route: route ? getFullPath(route) : 'unmatched', status, durationMs };
  metrics?.observe(answered);
  // A health check leaves no line and no span. A webhook logs a line of its own.
  const isQuiet = status < 400 && !exchange.authResult && route?.rate === 'none';
  if (!isQuiet) logRequest(platform, c, exchange, answered, failure);
  if (span && !(isQuiet && method === 'GET')) {
    await endRequestSpan(platform, span, answered, { requestId, path, tenant: exchange.authResult?.tenant });
  }
  return response;
}

export type ApiHandler = (request: Request, env?: object) => Response | Promise<Response>;

/** One HTTPS function as a fetch handler, the same on both hosts. Routes match in the order given. */
export function createApi(options: ApiOptions): ApiHandler {
  const app = new Hono<{ Bindings: { incoming?: IncomingMessage } }>();
  const routes = options.routes.map((route): Route =>
    route.isOpen?.(options.platform) ? { ...route, access: 'public' } : route,
  );
  const answer = (c: Incoming, route: Route, params: Record<string, string>) =>
    serve(options.platform, c, route, (exchange) => runRoute(options, route, params, c, exchange));
  app.notFound((c) => {
    const { pathname } = new URL(c.req.url);
    const found = findRoutesAt(routes, pathname);
    const asked = c.req.method === 'HEAD' ? 'GET' : c.req.method;
    const route = found.find(({ method }) => method === asked);
    if (route) return answer(c, route, parsePathParams(route, pathname));
    const Allow = [...new Set(found.map(({ method }) => method))].join(', ');
    return serve(options.platform, c, undefined, () =>
      Promise.reject(
        Allow
          ? new PorticoError(405, 'METHOD_NOT_ALLOWED', `This path takes ${Allow}`, { headers: { Allow } })
          : new PorticoError(404, 'NOT_FOUND', 'There is no such route. /api/v1/openapi.json lists them.'),
      ),
    );
  });
  for (const route of routes)
    app.on(route.method, getFullPath(route), (c) => answer(c, route, c.req.param()));
  return (request, env) => app.fetch(request, env ?? {});
}
