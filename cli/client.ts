import { setTimeout } from 'node:timers/promises';
import type { Command } from 'commander';
import type { ErrorBody, Page } from '../schemas/common.ts';
import { loadCredentials, type CliCredentials } from './credentials.ts';
import { CommandError, EXIT } from './failure.ts';

const TIMEOUT_MS = 120_000;
const RATE_LIMIT_RETRIES = 3;
const PAGE_SIZE = 100;

export interface ConnectionOptions {
  server?: string;
  token?: string;
}

export const withConnection = (command: Command): Command =>
  command
    .option('--server <url>', "the portal's address (default: PORTICO_SERVER, or the one from login)")
    .option('--token <key>', 'an API key (default: PORTICO_TOKEN, or the one from login)');

export type QueryParams = Record<string, string | number | boolean | readonly string[] | undefined>;

function toExitCode(status: number) {
  if (status === 401) return EXIT.notAuthenticated;
  if (status === 404) return EXIT.notFound;
  return [400, 413, 415, 422].includes(status) ? EXIT.invalidInput : EXIT.error;
}

/** The server's own error, for commands that can say more about it. */
export class ResponseError extends CommandError {
  constructor(
    readonly status: number,
    readonly error: ErrorBody['error'],
  ) {
    super(
      status >= 500 ? `${error.message} (request ${error.request_id})` : error.message,
      toExitCode(status),
    );
  }
}

export class CliClient {
  readonly server: string;

  constructor(private readonly credentials: CliCredentials) {
    this.server = credentials.server;
  }

  get<T>(path: string, query?: QueryParams): Promise<T> {
    return this.readJson(this.send('GET', path, query));
  }

  post<T>(path: string, body?: unknown, query?: QueryParams): Promise<T> {
    return this.readJson(this.send('POST', path, query, body));
  }

  patch<T>(path: string, body: unknown): Promise<T> {
    return this.readJson(this.send('PATCH', path, undefined, body));
  }

  /** Follows a list's pages, up to `limit` items. */
  async list<T>(path: string, query: QueryParams = {}, limit = Infinity): Promise<T[]> {
    const items: T[] = [];
    for (;;) {
      const paging = { offset: items.length, limit: Math.min(PAGE_SIZE, limit - items.length) };
      const { data, pagination } = await this.get<Page<T>>(path, { ...query, ...paging });
      items.push(...data);
      if (data.length === 0 || items.length >= Math.min(limit, pagination.total)) return items;
    }
  }

  /** `path` is under /api/v1. Bytes are sent as they are, and any other body as JSON. Throws unless it succeeds. */
  async send(method: string, path: string, query: QueryParams = {}, body?: unknown): Promise<Response> {
    const url = new URL(`${this.server}/api/v1/${path}`);
    for (const [name, value] of Object.entries(query)) {
      for (const each of [value ?? []].flat()) url.searchParams.append(name, String(each));
    }
    for (let retries = 0; ; retries++) {
      const response = await this.fetch(url, method, body);
      if (response.ok) return response;
      if (response.status !== 429 || retries === RATE_LIMIT_RETRIES) throw await this.toError(response);
      await setTimeout(1000 * Math.min(60, Number(response.headers.get('retry-after')) || 1));
    }
  }

  private async fetch(url: URL, method: string, body: unknown): Promise<Response> {
    const isBytes = body instanceof Uint8Array;
    const organization = process.env.PORTICO_ORGANIZATION;
    try {
      return await fetch(url, {
        method,
        headers: {
          authorization: `Bearer ${this.credentials.token}`,
          ...(body !== undefined && {
            'content-type': isBytes ? 'application/octet-stream' : 'application/json',
          }),
          ...(organization && { 'x-organization-id': organization }),
        },
        body: isBytes ? new Uint8Array(body) : JSON.stringify(body),
        redirect: 'manual',
        signal: AbortSignal.timeout(TIMEOUT_MS),
      });
    } catch (error) {
      const { cause, message } = error as Error;
      throw new CommandError(
        `Cannot reach ${this.server}: ${cause instanceof Error ? cause.message : message}`,
        EXIT.error,
        { cause: error },
      );
    }
  }

  private async readJson<T>(sent: Promise<Response>): Promise<T> {
    const response = await sent;
    if (response.status === 204) return undefined as T;
    if (!response.headers.get('content-type')?.includes('json')) throw await this.toError(response);
    return (await response.json()) as T;
  }

  private async toError(response: Response): Promise<CommandError> {
    const body = (await response.json().catch(() => undefined)) as Partial<ErrorBody> | undefined;
    if (body?.error?.message) return new ResponseError(response.status, body.error);
    return new CommandError(
      `${this.server} answered ${response.status}, and not as Portico does. Check the address.`,
    );
  }
}

export function parseServerUrl(text: string): string {
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) {
    throw new CommandError(
      `The server must be a URL such as https://portal.example.com, not "${text}"`,
      EXIT.invalidInput,
    );
  }
  return new URL(text).origin;
}

/** Options come first, then the environment, then the last login. A saved key goes only to its own server. */
export async function connect(options: ConnectionOptions = {}): Promise<CliClient> {
  const givenServer = options.server ?? (process.env.PORTICO_SERVER || undefined);
  const givenToken = options.token ?? (process.env.PORTICO_TOKEN || undefined);
  const saved = givenServer && givenToken ? undefined : await loadCredentials();
  const server = givenServer ? parseServerUrl(givenServer) : saved?.server;
  const token = (givenToken ?? (saved?.server === server ? saved?.token : undefined))?.trim();
  if (!server || !token) {
    throw new CommandError(
      'Not signed in. Run portico login, or set PORTICO_SERVER and PORTICO_TOKEN.',
      EXIT.notAuthenticated,
    );
  }
  if (!/^[\x21-\x7e]+$/.test(token)) throw new CommandError('That is not an API key', EXIT.notAuthenticated);
  return new CliClient({ server, token });
}
