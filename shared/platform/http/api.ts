import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { Hono, type Context as HonoContext } from 'hono';
import { ANONYMOUS, demand } from '../actor.ts';
import { createContext, newTraceId, traceFields } from '../context.ts';
import { PorticoError, unauthenticated } from '../errors.ts';
import { Pause } from '../jobs/job.ts';
import { platformLimits } from '../limits/platform.ts';
import { DEFAULT_TENANT, type Platform } from '../platform.ts';
import { storageReady } from '../store/format.ts';
import { errorFields, httpRequestField, spanFields } from '../telemetry/log-fields.ts';
import { metricsOf } from '../telemetry/metrics.ts';
import { endRequestSpan, type AnsweredRequest } from '../telemetry/requests.ts';
import { startSpan, within } from '../telemetry/spans.ts';
import type { Span } from '../telemetry/trace-export.ts';
import { validated } from '../validation.ts';
import { parseJsonBody, readBody } from './body.ts';
import type { Admission, Gate } from './gate.ts';
import { API_HEADERS } from './headers.ts';
import { fullPath, type Route } from './route.ts';

type Incoming = HonoContext<{ Bindings: { incoming?: IncomingMessage } }>;

/** What is known of one request, for its answer and its log line. */
interface Exchange {
  requestId: string;
  traceId: string;
  span: Span | undefined;
  address: string;
  answerHeaders: Record<string, string>;
  admission?: Admission;
}

export interface ApiOptions {
  platform: Platform;
  routes: readonly Route[];
  gate: Gate;
  /** Sees each JSON answer before it is sent. Tests use it to hold answers to their schemas. */
  inspect?: (route: Route, answer: unknown) => void;
}

const NO_BYTES = new Uint8Array();
/** A trace and, in `traceparent`, the caller's span. An id of only zeros is not valid. */
const TRACE_IDS = /\b(?!0{32})([0-9a-f]{32})(?:-(?!0{16})([0-9a-f]{16}))?/;

function begin(platform: Platform, c: Incoming): Exchange {
  const { headers } = c.req.raw;
  const offered = headers.get('x-request-id');
  const trace = headers.get('traceparent') ?? headers.get('x-cloud-trace-context') ?? '';
  const [, traceId = newTraceId(), parentId] = TRACE_IDS.exec(trace) ?? [];
  return {
    requestId: offered && /^[\w.-]{1,64}$/.test(offered) ? offered : randomUUID(),
    traceId,
    span: startSpan(platform, traceId, parentId),
    address: headers.get('fastly-client-ip') ?? c.env?.incoming?.socket.remoteAddress ?? 'unknown',
    answerHeaders: {},
  };
}

function jsonResponse(value: unknown, status: number, requestId: string, extra?: Headers): Response {
  const headers: Record<string, string> = { ...API_HEADERS, 'X-Request-Id': requestId };
  if (value !== undefined) headers['Content-Type'] = 'application/json';
  const response = new Response(value === undefined ? null : JSON.stringify(value), { status, headers });
  extra?.forEach((text, name) => response.headers.append(name, text));
  return response;
}

/** A handler's own response may choose its caching and policy; it gets ours where it is silent. */
function withApiHeaders(given: Response, requestId: string): Response {
  const headers = new Headers(given.headers);
  for (const [name, text] of Object.entries(API_HEADERS)) if (!headers.has(name)) headers.set(name, text);
  headers.set('X-Request-Id', requestId);
  return new Response(given.body, { status: given.status, headers });
}

function forCaller(error: unknown): PorticoError {
  if (error instanceof PorticoError) return error;
  if (error instanceof Pause) {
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

export function errorResponse(error: unknown, requestId: string): Response {
  const { status, code, message, details, headers } = forCaller(error);
  const body = { error: { code, message, details, request_id: requestId } };
  return jsonResponse(body, status, requestId, new Headers(headers));
}

/** Empty values are dropped, as a form with a blank field sends them. */
function queryOf(url: URL): Record<string, string[]> {
  const query = Object.create(null) as Record<string, string[]>;
  for (const [name, value] of url.searchParams)
    if (value !== '' || name === 'q') (query[name] ??= []).push(value);
  return query;
}

async function answer(options: ApiOptions, route: Route, c: Incoming, exchange: Exchange): Promise<Response> {
  const { platform, gate } = options;
  const { method, headers } = c.req.raw;
  const { requestId, traceId, address, answerHeaders } = exchange;
  if (route.rate !== 'none') await storageReady(platform);

  exchange.admission = await gate(platform, { route, method, headers, address, requestId, answerHeaders });
  if (route.access !== 'public') {
    if (!exchange.admission)
      throw unauthenticated('Sign in, or send an API key as "Authorization: Bearer …"');
    if (route.access !== 'signed-in') demand(exchange.admission.actor, route.access);
  }
  const caller = exchange.admission ?? { tenant: DEFAULT_TENANT, actor: ANONYMOUS };

  const url = new URL(
    platform.config.public_url + c.req.url.slice(c.req.url.indexOf('/', 'https://'.length)),
  );
  const limit = route.maxBodyBytes ?? platformLimits.requestBytes;
  const bytes = method === 'GET' || method === 'HEAD' ? NO_BYTES : await readBody(c.req.raw, limit);
  const responseHeaders = new Headers();
  const result = await route.handle({
    ctx: createContext(platform, { ...caller, requestId, traceId }),
    params: c.req.param(),
    query: route.query && validated(route.query, queryOf(url), { coerce: true, subject: 'the query' }),
    body:
      route.body && !route.rawBody
        ? validated(route.body, parseJsonBody(bytes), { subject: 'the body' })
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
  return jsonResponse(
    route.status === 204 ? undefined : result,
    route.status ?? 200,
    requestId,
    responseHeaders,
  );
}

function logRequest(
  platform: Platform,
  c: Incoming,
  exchange: Exchange,
  answered: AnsweredRequest,
  failure: unknown,
) {
  const { method, status, durationMs } = answered;
  const actor = exchange.admission?.actor;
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
    ...traceFields(platform, exchange.traceId),
    ...spanFields(platform, exchange.span),
    ...request,
    httpRequest: httpRequestField(platform, request),
    tenant: exchange.admission?.tenant,
    user: actor && (actor.type === 'user' ? (actor.email ?? actor.id) : `key:${actor.id}`),
    code: failure instanceof PorticoError ? failure.code : undefined,
  };
  if (status === 500) platform.log.error({ ...line, ...errorFields(platform, failure) }, 'Request failed');
  else if (status > 500) platform.log.warn({ ...line, err: failure }, 'Request failed');
  else if ([401, 403, 429].includes(status)) platform.log.warn(line, 'Request refused');
  else platform.log.info(line, 'Request');
}

async function serve(
  platform: Platform,
  c: Incoming,
  route: Route | undefined,
  respond: (exchange: Exchange) => Promise<Response>,
): Promise<Response> {
  const started = performance.now();
  const metrics = metricsOf(platform);
  const exchange = begin(platform, c);
  const { span, requestId } = exchange;
  let failure: unknown;
  const response = await within(span, () => respond(exchange)).catch((error: unknown) =>
    errorResponse((failure = error), requestId),
  );
  for (const [name, text] of Object.entries(exchange.answerHeaders)) response.headers.set(name, text);
  const { status } = response;
  const { method, path } = c.req;
  const durationMs = performance.now() - started;
  const answered = { method, route: route ? fullPath(route) : 'unmatched', status, durationMs };
  metrics?.observe(answered);
  // A health check leaves no line and no span. A webhook logs a line of its own.
  const isQuiet = status < 400 && !exchange.admission && route?.rate === 'none';
  if (!isQuiet) logRequest(platform, c, exchange, answered, failure);
  if (span && !(isQuiet && method === 'GET')) {
    await endRequestSpan(platform, span, answered, { requestId, path, tenant: exchange.admission?.tenant });
  }
  return response;
}

export type Api = (request: Request, env?: object) => Response | Promise<Response>;

/** One HTTPS function as a fetch handler, the same on both hosts. Routes match in the order given. */
export function createApi(options: ApiOptions): Api {
  const app = new Hono<{ Bindings: { incoming?: IncomingMessage } }>();
  const routes = options.routes.map((route): Route =>
    route.isOpen?.(options.platform) ? { ...route, access: 'public' } : route,
  );
  app.notFound((c) =>
    serve(options.platform, c, undefined, () => {
      const allowed = routes
        .filter((route) => pathPattern(route).test(c.req.path))
        .map(({ method }) => method);
      const Allow = [...new Set(allowed)].join(', ');
      return Promise.reject(
        Allow
          ? new PorticoError(405, 'METHOD_NOT_ALLOWED', `This path takes ${Allow}`, { headers: { Allow } })
          : new PorticoError(404, 'NOT_FOUND', 'There is no such route. /api/v1/openapi.json lists them.'),
      );
    }),
  );
  for (const route of routes) {
    app.on(route.method, fullPath(route), (c) =>
      serve(options.platform, c, route, (exchange) => answer(options, route, c, exchange)),
    );
  }
  return (request, env) => app.fetch(request, env ?? {});
}

const pathPattern = (route: Route) =>
  new RegExp(
    `^${fullPath(route)
      .replace(/:\w+\{\.\+\}/g, '.+')
      .replace(/:\w+/g, '[^/]+')}$`,
  );
