import { lookup } from 'node:dns';
import type { LookupFunction } from 'node:net';
import type { Dispatcher } from 'undici';
import { getErrorMessage } from '../errors.ts';
import { forgeLimits } from '../limits/forge.ts';
import { findLiteralAddress, isAllowedAddress, isAllowedHost, type OutboundPolicy } from './policy.ts';

export interface OutboundRequest {
  method: string;
  url: string;
  /** With names in lower case. */
  headers?: Record<string, string>;
  body?: string;
  /** Without one, the request gets the usual time limit. */
  signal?: AbortSignal;
}

export interface OutboundResponse {
  status: number;
  headers: Record<string, string | string[] | undefined>;
  text: string;
}

/** Its message names the host at most, because the rest of an address may be a secret. */
export class OutboundError extends Error {
  /** Whether any request of the exchange may have reached a server. */
  readonly wasSent: boolean;

  constructor(
    message: string,
    /** `refused` by the policy or a limit; `unreachable`, so nothing was sent; or `unanswered` after it was. */
    readonly reason: 'refused' | 'unreachable' | 'unanswered',
    options?: ErrorOptions & { wasSent?: boolean },
  ) {
    super(message, options);
    this.wasSent = options?.wasSent ?? reason === 'unanswered';
  }
}

const REDIRECTS = [301, 302, 303, 307, 308];
const NOT_CONNECTED =
  /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UND_ERR_CONNECT_TIMEOUT)$|CERT|SELF_SIGNED|UNABLE_TO_VERIFY/;
/** The client sets these. Another `host` could reach a site that is not allowed. */
const RESERVED_HEADERS = ['host', 'content-length', 'transfer-encoding', 'connection', 'accept-encoding'];
const HARMLESS_HEADERS = ['accept', 'content-type', 'user-agent'];

const notPublic = (host: string) =>
  new OutboundError(
    `${host} has a private address, which forge.allowed_private_networks does not list`,
    'refused',
  );

/** The check is part of the look-up that the connection uses, so a name cannot resolve differently afterwards. */
const createCheckedLookup =
  (policy: OutboundPolicy): LookupFunction =>
  (hostname, options, done) => {
    lookup(hostname, { ...options, all: true }, (error, addresses) => {
      if (error) return done(error, '');
      const allowed = addresses.filter(({ address }) => isAllowedAddress(policy, address));
      const [first] = allowed;
      if (!first) return done(notPublic(hostname), '');
      done(null, options.all ? allowed : first.address, first.family);
    });
  };

function requireAllowedUrl(policy: OutboundPolicy, address: string, base?: URL): URL {
  const url = URL.canParse(address, base) ? new URL(address, base) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
    throw new OutboundError('The address must be an http or https URL with no user name in it', 'refused');
  }
  if (!isAllowedHost(policy, url))
    throw new OutboundError(`${url.host} is not in forge.allowed_hosts`, 'refused');
  const literal = findLiteralAddress(url);
  if (literal && !isAllowedAddress(policy, literal)) throw notPublic(url.host);
  return url;
}

async function readText(body: AsyncIterable<Buffer>, host: string): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > forgeLimits.httpResponseBytes) {
      throw new OutboundError(
        `${host} answered with over ${forgeLimits.httpResponseBytes} bytes`,
        'refused',
        { wasSent: true },
      );
    }
  }
  return Buffer.concat(chunks).toString();
}

async function sendOnce(agent: Dispatcher, url: URL, request: OutboundRequest): Promise<OutboundResponse> {
  const { method, headers, body, signal } = request;
  try {
    const path = url.pathname + url.search;
    const answer = await agent.request({ origin: url.origin, path, method, headers, body, signal });
    return {
      status: answer.statusCode,
      headers: answer.headers,
      text: await readText(answer.body, url.host),
    };
  } catch (error) {
    if (error instanceof OutboundError) throw error;
    const { code } = error as { code?: unknown };
    if (code === 'UND_ERR_INVALID_ARG')
      throw new OutboundError(`The request has an ${getErrorMessage(error)}`, 'refused', { cause: error });
    if (NOT_CONNECTED.test(String(code))) {
      throw new OutboundError(`${url.host} could not be reached (${String(code)})`, 'unreachable', {
        cause: error,
      });
    }
    throw new OutboundError(`${url.host} did not answer${signal?.aborted ? ' in time' : ''}`, 'unanswered', {
      cause: error,
    });
  }
}

const filterHeaders = (headers: Record<string, string> = {}, keeps: (name: string) => boolean) =>
  Object.fromEntries(Object.entries(headers).filter(([name]) => keeps(name)));

/** Credentials and bodies stay with the origin that they were meant for. */
function toRedirected(request: OutboundRequest, status: number, isSameOrigin: boolean): OutboundRequest {
  const headers = isSameOrigin
    ? request.headers
    : filterHeaders(request.headers, (name) => HARMLESS_HEADERS.includes(name));
  if (status < 307)
    return { ...request, headers, method: request.method === 'HEAD' ? 'HEAD' : 'GET', body: undefined };
  if (isSameOrigin || request.body === undefined) return { ...request, headers };
  throw new OutboundError(
    'The request was redirected to another host, to which its body is not sent',
    'refused',
  );
}

/** One request to an allowed host, with the same checks at each redirect. It never resends. */
export async function sendOutbound(
  policy: OutboundPolicy,
  original: OutboundRequest,
): Promise<OutboundResponse> {
  let url = requireAllowedUrl(policy, original.url);
  let request: OutboundRequest = {
    ...original,
    headers: {
      'user-agent': 'portico',
      ...filterHeaders(original.headers, (name) => !RESERVED_HEADERS.includes(name)),
    },
    signal: original.signal ?? AbortSignal.timeout(forgeLimits.httpTimeoutMs),
  };
  // Once bundled, a CommonJS package that is imported lazily has only a default export.
  const { default: undici } = await import('undici');
  const agent = new undici.Agent({ connect: { lookup: createCheckedLookup(policy) } });
  let hops = 0;
  try {
    for (;;) {
      const response = await sendOnce(agent, url, request);
      const { location } = response.headers;
      if (!REDIRECTS.includes(response.status) || typeof location !== 'string') return response;
      if (++hops > forgeLimits.httpRedirects)
        throw new OutboundError(`${url.host} redirected too often`, 'refused');
      const next = requireAllowedUrl(policy, location, url);
      request = toRedirected(request, response.status, next.origin === url.origin);
      url = next;
    }
  } catch (error) {
    throw hops > 0 && error instanceof OutboundError
      ? new OutboundError(error.message, error.reason, { wasSent: true, cause: error })
      : error;
  } finally {
    await agent.destroy();
  }
}
