import type { ErrorCode, FieldError } from '../../schemas/common.ts';

export type ErrorStatus = 400 | 401 | 403 | 404 | 405 | 409 | 412 | 413 | 415 | 422 | 429 | 500 | 502 | 503;

/** A failure whose message is meant for the caller. Anything else that is thrown becomes a bare 500. */
export class PorticoError extends Error {
  readonly details?: unknown;
  readonly headers?: Record<string, string>;

  constructor(
    readonly status: ErrorStatus,
    readonly code: ErrorCode,
    message: string,
    options: ErrorOptions & Pick<PorticoError, 'details' | 'headers'> = {},
  ) {
    super(message, options);
    this.name = 'PorticoError';
    this.details = options.details;
    this.headers = options.headers;
  }
}

export type UpstreamReason =
  | 'unauthenticated' // The credentials were refused.
  | 'denied' // The credentials are good, and lack a permission.
  | 'missing' // It is not there, or the credentials may not see it.
  | 'empty' // The repository has no commit.
  | 'refused' // The same request would be refused again.
  | 'transient'; // No usable answer came. A write may have taken effect all the same.

/** A failed call to the Git host. A route that lets one through answers 502 with its message. */
export class UpstreamError extends PorticoError {
  constructor(
    readonly reason: UpstreamReason,
    message: string,
    options?: ErrorOptions,
  ) {
    super(502, 'UPSTREAM_FAILED', message, options);
  }
}

export const hasReason = (error: unknown, ...reasons: UpstreamReason[]): boolean =>
  error instanceof UpstreamError && reasons.includes(error.reason);

/** Undefined in place of what is missing, or of a repository with no commit. */
export const ignoreMissing = <T>(call: Promise<T>): Promise<T | undefined> =>
  call.catch((error: unknown) => {
    if (hasReason(error, 'missing', 'empty')) return undefined;
    throw error;
  });

export const invalid = (message: string, details?: unknown) =>
  new PorticoError(400, 'INVALID_REQUEST', message, { details });

export const invalidFields = (errors: FieldError[]) =>
  invalid(errors.map((error) => error.message).join('; '), errors);

export const invalidField = (field: string, problem: string) =>
  invalidFields([{ field, message: `${field} ${problem}` }]);

export const unauthenticated = (message: string) => new PorticoError(401, 'UNAUTHENTICATED', message);

export const forbidden = (message: string, options?: ErrorOptions) =>
  new PorticoError(403, 'FORBIDDEN', message, options);

export const notFound = (what: string) => new PorticoError(404, 'NOT_FOUND', `${what} was not found`);

export const conflict = (message: string, details?: unknown) =>
  new PorticoError(409, 'CONFLICT', message, { details });

export const tooLarge = (message: string) => new PorticoError(413, 'PAYLOAD_TOO_LARGE', message);

export const notConfigured = (message: string, options?: ErrorOptions) =>
  new PorticoError(503, 'NOT_CONFIGURED', message, options);

export const upstreamFailed = (message: string) => new PorticoError(502, 'UPSTREAM_FAILED', message);

export const getErrorMessage = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);
