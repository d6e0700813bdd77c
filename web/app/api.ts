import type { ErrorBody, FieldError } from '../../schemas/common.ts';
import { getIdleMs } from './activity.ts';
import type { ApiAnswer, ApiBody, ApiParameters, ApiPath } from './api-types.ts';

const BASE = '/api/v1/';
const ORGANIZATION_KEY = 'portico.organization';
/** After this long without input, requests are marked as background, so polling does not extend the login. */
const UNATTENDED_MS = 30_000;
export const SIGNED_OUT_EVENT = 'portico:signed-out';

/** The API's error shape. The status is 0 when no answer came. */
export class ApiError extends Error {
  readonly code: string;
  readonly details: unknown;
  readonly requestId: string | undefined;

  constructor(
    readonly status: number,
    error: Omit<ErrorBody['error'], 'request_id'> & { request_id?: string },
  ) {
    super(error.message);
    this.name = 'ApiError';
    this.code = error.code;
    this.details = error.details;
    this.requestId = error.request_id;
  }
}

export const getStatus = (error: unknown) => (error instanceof ApiError ? error.status : undefined);

/** What the API said about one field of a request, or about anything inside that field. */
export function getFieldError(error: unknown, field: string): string | undefined {
  if (!(error instanceof ApiError) || !Array.isArray(error.details)) return undefined;
  const isAbout = (name = '') =>
    name === field || name.startsWith(`${field}.`) || name.startsWith(`${field}[`);
  return (error.details as Partial<FieldError>[]).find((detail) => isAbout(detail.field))?.message;
}

// Read once, so that a switch in another tab cannot send this tab's writes to a different organization.
let organization = localStorage.getItem(ORGANIZATION_KEY);
export const getChosenOrganization = () => organization;

export function chooseOrganization(id: string | null): void {
  organization = id;
  if (id) localStorage.setItem(ORGANIZATION_KEY, id);
  else localStorage.removeItem(ORGANIZATION_KEY);
}

type Scalar = string | number | boolean;
export type UrlQuery = Record<string, Scalar | readonly Scalar[] | null | undefined>;

/** `?kind=a&kind=b`, without the empty values; an empty string when there are none. */
export function toQueryString(query: UrlQuery = {}): string {
  const pairs = Object.entries(query).flatMap(([name, value]) =>
    [value]
      .flat()
      .filter((each) => each != null && each !== '')
      .map((each) => [name, String(each)]),
  );
  return pairs.length > 0 ? `?${new URLSearchParams(pairs).toString()}` : '';
}

interface RequestOptions {
  query?: object;
  /** Sent as JSON, unless it is a file. */
  body?: unknown;
  headers?: Record<string, string>;
  signal?: AbortSignal;
}

async function readApiError(response: Response): Promise<ApiError> {
  const body = (await response.json().catch(() => null)) as Partial<ErrorBody> | null;
  const fallback = {
    code: 'UNEXPECTED_ANSWER',
    message: `The server answered with status ${response.status}.`,
  };
  return new ApiError(response.status, body?.error?.message ? body.error : fallback);
}

/** The raw answer to a request under /api/v1. Anything but success is thrown as an `ApiError`. */
export async function fetchResponse(
  method: string,
  path: string,
  options: RequestOptions = {},
): Promise<Response> {
  const { query, body, signal } = options;
  const isJson = body !== undefined && !(body instanceof Blob);
  const headers = {
    ...(isJson && { 'Content-Type': 'application/json' }),
    ...(organization && { 'X-Organization-Id': organization }),
    ...(getIdleMs() > UNATTENDED_MS && { 'X-Portico-Background': 'true' }),
    ...options.headers,
  };
  const response = await fetch(BASE + path + toQueryString(query as UrlQuery), {
    method,
    headers,
    signal,
    body: isJson ? JSON.stringify(body) : body,
  }).catch((cause: unknown) => {
    if (signal?.aborted) throw cause;
    throw new ApiError(0, {
      code: 'UNREACHABLE',
      message: 'Portico could not be reached. Check your connection.',
    });
  });
  if (response.ok) return response;
  if (response.status === 401) window.dispatchEvent(new Event(SIGNED_OUT_EVENT));
  throw await readApiError(response);
}

/** Unchecked, for plugins, whose routes are not known when Portico is built. Pages use `api`. */
export async function fetchJson<T>(method: string, path: string, options: RequestOptions): Promise<T> {
  const text = await (await fetchResponse(method, path, options)).text();
  return (text ? JSON.parse(text) : undefined) as T;
}

type Options<Fields = undefined> = Pick<RequestOptions, 'headers' | 'signal'> & { query?: Fields };
type WriteArguments<Body, Fields> = undefined extends Body
  ? [body?: Body, options?: Options<Fields>]
  : [body: Body, options?: Options<Fields>];

const createWriter =
  <Method extends string>(method: Method) =>
  <Path extends string>(
    path: ApiPath<Method, Path>,
    ...[body, options]: WriteArguments<ApiBody<Method, Path>, ApiParameters<Path, Method>>
  ) =>
    fetchJson<ApiAnswer<Method, Path>>(method, path, { ...options, body });

/** Each method gives the whole body, such as `{data}`. */
export const api = {
  get: <Path extends string>(path: ApiPath<'GET', Path>, query?: ApiParameters<Path>, options?: Options) =>
    fetchJson<ApiAnswer<'GET', Path>>('GET', path, { ...options, query }),
  post: createWriter('POST'),
  put: createWriter('PUT'),
  patch: createWriter('PATCH'),
  delete: <Path extends string>(path: ApiPath<'DELETE', Path>, options: Options = {}) =>
    fetchJson<ApiAnswer<'DELETE', Path>>('DELETE', path, options),
};
