// The API as its routes declare it. Only types are imported, so no server code enters the bundle.

import type { routes as admin } from '../../functions/admin/index.ts';
import type { routes as auth } from '../../functions/auth/index.ts';
import type { routes as catalog } from '../../functions/catalog/index.ts';
import type { routes as forge } from '../../functions/forge/index.ts';
import type { routes as lookup } from '../../functions/lookup/index.ts';
import type { API_BASE } from '../../shared/platform/http/route.ts';

type AnyRoute = (typeof admin | typeof auth | typeof catalog | typeof forge | typeof lookup)[number];
type Declared = Extract<AnyRoute['types'], { base: typeof API_BASE }>;

/** Turns both a route's `docs/:id` and a caller's `docs/${id}` into `docs/*`. */
type Pattern<Path extends string> = Path extends `${infer First}/${infer Rest}`
  ? `${Pattern<First>}/${Pattern<Rest>}`
  : Segment<Path>;
type Segment<Part> = Part extends `:${string}` ? '*' : `${number}` extends Part ? '*' : Part;

type Endpoints = { [Each in Declared as `${Each['method']} ${Pattern<Each['path']>}`]: Each };
type Key<Method, Path extends string> = `${Method & string} /${Pattern<Path>}`;
type Endpoint<Method, Path extends string> =
  Key<Method, Path> extends infer Found extends keyof Endpoints ? Endpoints[Found] : never;

/** The path if a route serves it; otherwise a sentence for the compiler to show. */
export type ApiPath<Method, Path extends string> =
  Key<Method, Path> extends keyof Endpoints ? Path : `No route for ${Key<Method, Path>}`;

export type ApiAnswer<Method, Path extends string> = Endpoint<Method, Path>['answer'];
export type ApiData<Path extends string> = ApiAnswer<'GET', Path> extends { data: infer Data } ? Data : never;

/** A route without a schema takes nothing, `{}` or a file. */
type Body<Schema> = Schema extends undefined ? Record<string, never> | Blob | undefined : Schema;
export type ApiBody<Method, Path extends string> = Body<Endpoint<Method, Path>['body']>;

/** Text from the address bar. It may go in any parameter, since only the server can judge it. */
export type UrlText = string & { readonly isFromUrl: true };

/** Any parameter may be left out, since a schema's type does not say which have a default. */
type Optional<Query> = Query extends object
  ? { [Name in keyof Query]?: Loose<NonNullable<Query[Name]>> | '' | null }
  : undefined;
/** As an address can spell it: a list may be one value, and a number may be text. */
type Loose<Value> = Value extends (infer Item)[]
  ? Loose<Item> | readonly Loose<Item>[]
  : Value | `${Value & number}` | UrlText;
export type ApiParameters<Path extends string, Method = 'GET'> = Optional<Endpoint<Method, Path>['query']>;
