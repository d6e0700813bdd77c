import type { Static, TSchema } from '@sinclair/typebox';
import type { Permission } from '../../../schemas/permissions.ts';
import type { Context } from '../context.ts';
import type { Platform } from '../platform.ts';

export const API_BASE = '/api/v1';

/** `signed-in` admits any person or key; `public` admits anyone, and gives the handler no actor. */
export type RouteAccess = Permission | 'signed-in' | 'public';

/** Which rate limit a route counts against. By default `read` for GET, else `write`. */
export type RateClass = 'read' | 'write' | 'sign-in' | 'costly' | 'none';

type ParamNames<Path extends string> = Path extends `${string}:${infer Rest}`
  ? Rest extends `${infer Name}/${infer After}`
    ? Name | ParamNames<After>
    : Rest extends `${infer Name}{${string}`
      ? Name
      : Rest
  : never;
type ValueOf<S> = S extends TSchema ? Static<S> : undefined;

export interface RouteRequest<Params = Record<string, string>, Query = unknown, Body = unknown> {
  ctx: Context;
  params: Params;
  query: Query;
  body: Body;
  /** The body as it was sent, within the route's limit. */
  bytes: Uint8Array;
  method: string;
  /** On the configured public origin, whatever host the request came to. */
  url: URL;
  headers: Headers;
  /** Add to these to set headers on a JSON answer. */
  responseHeaders: Headers;
  /** Only for routes that must work out the tenant themselves: sign-in and webhooks. */
  platform: Platform;
}

interface RouteDescription {
  /** `ALL` is for a route that hands requests on to another router. */
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE' | 'ALL';
  /** Under `base`, with `:name` parameters. A final `:name{.+}` takes the rest of the path. */
  path: string;
  /** The parameters whose values may hold a slash. Hosting decodes `%2F`, so these may span segments. */
  slashesIn?: readonly string[];
  base?: string;
  summary: string;
  access: RouteAccess;
  /** Makes the route public in some installations. */
  isOpen?: (platform: Platform) => boolean;
  rate?: RateClass;
  /** Of a success. A handler of a 204 returns nothing. */
  status?: 200 | 201 | 202 | 204 | 302;
  /** The media types of a success, for a handler that makes its own `Response`. */
  produces?: string[];
  maxBodyBytes?: number;
  /** The body may be something other than JSON, so the handler gets `bytes` only and `body` is for the docs. */
  rawBody?: boolean;
}

export interface Route extends RouteDescription {
  query?: TSchema;
  body?: TSchema;
  response?: TSchema;
  handle(request: RouteRequest): unknown;
}

/** Keeps what the web client's types are derived from. A list annotated as `Route[]` would lose it. */
interface DeclaredRoute<Method, Path, Base, Query, Body, Result> extends Route {
  /** Never set: it exists only for the compiler. */
  types?: { method: Method; path: Path; base: Base; query: Query; body: Body; answer: Result };
}

type Answer<S> = (S extends TSchema ? Static<S> : void) | Response;

/** Declares a route. Its schemas validate the request, type the handler, and make the OpenAPI document. */
export function route<
  Method extends Route['method'],
  const Path extends string,
  Base extends string = typeof API_BASE,
  Query extends TSchema | undefined = undefined,
  Body extends TSchema | undefined = undefined,
  Result extends TSchema | undefined = undefined,
>(
  definition: RouteDescription & {
    method: Method;
    path: Path;
    slashesIn?: readonly NoInfer<ParamNames<Path>>[];
    base?: Base;
    query?: Query;
    body?: Body;
    response?: Result;
    handle(
      request: RouteRequest<Record<ParamNames<Path>, string>, ValueOf<Query>, ValueOf<Body>>,
    ): Promise<NoInfer<Answer<Result>>> | NoInfer<Answer<Result>>;
  },
): DeclaredRoute<Method, Path, Base, ValueOf<Query>, ValueOf<Body>, ValueOf<Result>> {
  return definition;
}

export const getFullPath = ({ base = API_BASE, path }: Route): string => base + path;
