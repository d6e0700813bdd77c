import { setTimeout } from 'node:timers/promises';
import type { Command } from 'commander';
import type { ErrorBody, Page } from '../schemas/common.ts';
import { loadCredentials, type Credentials } from './credentials.ts';
import { CommandFailure, EXIT } from './failure.ts';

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

export type Query = Record<string, string | number | boolean | readonly string[] | undefined>;

function exitCodeFor(status: number) {
  if (status === 401) return EXIT.notAuthenticated;
  if (status === 404) return EXIT.notFound;
  return [400, 413, 415, 422].includes(status) ? EXIT.invalidInput : EXIT.error;
}

/** The server's own error, for commands that can say more about it. */
export class ApiFailure extends CommandFailure {
  constructor(
    readonly status: number,
    readonly error: ErrorBody['error'],
  ) {
    super(
      status >= 500 ? `${error.message} (request ${error.request_id})` : error.message,
      exitCodeFor(status),
    );
  }
}

export class Client {
  readonly server: string;

  constructor(private readonly credentials: Credentials) {
    this.server = credentials.server;
  }

  get<T>(path: string, query?: Query): Promise<T> {
    return this.json(this.send('GET', path, query));
  }

  post<T>(path: string, body?: unknown, query?: Query): Promise<T> {
    return this.json(this.send('POST', path, query, body));
  }

  patch<T>(path: string, body: unknown): Promise<T> {
    return this.json(this.send('PATCH', path, undefined, body));
  }

  /** Follows a list's pages, up to `limit` items. */
  async list<T>(path: string, query: Query = {}, limit = Infinity): Promise<T[]> {
    const items: T[] = [];
    for (;;) {
      const paging = { offset: items.length, limit: Math.min(PAGE_SIZE, limit - items.length) };
      const { data, pagination } = await this.get<Page<T>>(path, { ...query, ...paging });
      items.push(...data);
      if (data.length === 0 || items.length >= Math.min(limit, pagination.total)) return items;
    }
  }

  /** `path` is under /api/v1. Bytes are sent as they are, and any other body as JSON. Throws unless it succeeds. */
  async send(method: string, path: string, query: Query = {}, body?: unknown): Promise<Response> {
    const url = new URL(`${this.server}/api/v1/${path}`);
    for (const [name, value] of Object.entries(query)) {
      for (const each of [value ?? []].flat()) url.searchParams.append(name, String(each));
    }
    for (let retries = 0; ; retries++) {
      const response = await this.fetch(url, method, body);
      if (response.ok) return response;
      if (response.status !== 429 || retries === RATE_LIMIT_RETRIES) throw await this.failure(response);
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
      throw new CommandFailure(
        `Cannot reach ${this.server}: ${cause instanceof Error ? cause.message : message}`,
        EXIT.error,
        { cause: error },
      );
    }
  }

  private async json<T>(sent: Promise<Response>): Promise<T> {
    const response = await sent;
    if (response.status === 204) return undefined as T;
    if (!response.headers.get('content-type')?.includes('json')) throw await this.failure(response);
    return (await response.json()) as T;
  }

  private async failure(response: Response): Promise<CommandFailure> {
    const body = (await response.json().catch(() => undefined)) as Partial<ErrorBody> | undefined;
    if (body?.error?.message) return new ApiFailure(response.status, body.error);
    return new CommandFailure(
      `${this.server} answered ${response.status}, and not as Portico does. Check the address.`,
    );
  }
}

export function serverAddress(text: string): string {
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text)) {
    throw new CommandFailure(
      `The server must be a URL such as https://portal.example.com, not "${text}"`,
      EXIT.invalidInput,
    );
  }
  return new URL(text).origin;
}

/** Options come first, then the environment, then the last login. A saved key goes only to its own server. */
export async function connect(options: ConnectionOptions = {}): Promise<Client> {
  const givenServer = options.server ?? (process.env.PORTICO_SERVER || undefined);
  const givenToken = options.token ?? (process.env.PORTICO_TOKEN || undefined);
  const saved = givenServer && givenToken ? undefined : await loadCredentials();
  const server = givenServer ? serverAddress(givenServer) : saved?.server;
  const token = (givenToken ?? (saved?.server === server ? saved?.token : undefined))?.trim();
  if (!server || !token) {
    throw new CommandFailure(
      'Not signed in. Run portico login, or set PORTICO_SERVER and PORTICO_TOKEN.',
      EXIT.notAuthenticated,
    );
  }
  if (!/^[\x21-\x7e]+$/.test(token))
    throw new CommandFailure('That is not an API key', EXIT.notAuthenticated);
  return new Client({ server, token });
}
