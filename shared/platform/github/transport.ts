import type { Octokit } from 'octokit';
import type { GitHubSettings } from '../../../schemas/config/github.ts';
import { UpstreamError } from '../errors.ts';
import { SECOND } from '../limits/units.ts';
import { toGitHubError } from './errors.ts';
import type { QuotaMeter } from './quota.ts';
import { getApiUrl } from './settings.ts';

const TIMEOUT_MS = 30 * SECOND;
const REDIRECTS = 3;
const ignore = () => undefined;

export interface GitHubTransport {
  settings: GitHubSettings;
  loadToken(): Promise<string>;
  /** The setting that holds the credentials. */
  setting: string;
  meter: QuotaMeter;
  reservePercent?: number;
  onRequest?(): void;
  /** Called on a 401. True if `loadToken` will now give another token, which is worth one more try. */
  forgetToken?(): boolean;
}

/** Stays on GitHub's host at every redirect, and reads the body whole: octokit takes a cut-off one for empty. */
async function fetchWhole(transport: GitHubTransport, address: string, init: RequestInit): Promise<Response> {
  const { origin } = new URL(getApiUrl(transport.settings));
  const signal = AbortSignal.timeout(TIMEOUT_MS);
  let url = new URL(address);
  for (let hop = 0; hop <= REDIRECTS; hop++) {
    if (url.origin !== origin) throw new Error(`it pointed to another host, ${url.host}`);
    transport.onRequest?.();
    const response = await fetch(url, { ...init, signal, redirect: 'manual' });
    const body = await response.arrayBuffer();
    const location = response.headers.get('location');
    if (response.status < 300 || response.status >= 400 || !location) {
      const whole = new Response(body.byteLength > 0 ? body : null, response);
      return Object.defineProperty(whole, 'url', { value: url.href });
    }
    url = new URL(location, url);
  }
  throw new Error('it redirected too often');
}

function isLimitedGraphql(data: unknown): boolean {
  const errors = (data as { errors?: { type?: string }[] } | null)?.errors;
  return Array.isArray(errors) && errors.some(({ type }) => type?.startsWith('RATE_LIMIT'));
}

/** An octokit that never waits or resends, and throws only our own errors. */
export async function createOctokit(transport: GitHubTransport): Promise<Octokit> {
  const { Octokit, RequestError } = await import('octokit');
  const { settings, meter } = transport;
  const octokit = new Octokit({
    baseUrl: getApiUrl(settings),
    userAgent: 'portico',
    retry: { enabled: false },
    throttle: { enabled: false },
    log: { debug: ignore, info: ignore, warn: ignore, error: ignore },
    request: { fetch: (url: string, init: RequestInit) => fetchWhole(transport, url, init) },
  });

  // octokit's own error holds the request, headers and all, so it is never passed on, even as a cause.
  function classifyError(error: unknown, token: string): unknown {
    if (!(error instanceof RequestError)) return error;
    const { response, status } = error;
    const message = error.message
      .replaceAll(token, '***')
      .replace(/ - https?:\S+$/, '')
      .slice(0, 500);
    if (!response) {
      return new UpstreamError(
        'transient',
        `GitHub at ${getApiUrl(settings)} (github.api_url) could not be reached: ${message}`,
      );
    }
    meter.observe(response.headers);
    const saysLimited = 'retry-after' in response.headers || /rate limit|abuse detection/i.test(message);
    if (status === 429 || (status === 403 && saysLimited)) return meter.toLimitError(response.headers);
    const request = `${error.request.method} ${decodeURI(new URL(error.request.url).pathname)}`;
    return toGitHubError({ status, message, request, setting: transport.setting });
  }

  octokit.hook.wrap('request', async (request, options) => {
    const isGraphql = options.url.endsWith('/graphql');
    for (let attempt = 1; ; attempt++) {
      meter.requireQuota(isGraphql ? 'graphql' : 'core', transport.reservePercent);
      const token = await transport.loadToken();
      options.headers.authorization = `Bearer ${token}`;
      try {
        const response = await request(options);
        meter.observe(response.headers);
        if (isGraphql && isLimitedGraphql(response.data)) throw meter.toLimitError(response.headers);
        return response;
      } catch (error) {
        const isRefused = error instanceof RequestError && error.status === 401;
        if (!isRefused || !transport.forgetToken?.() || attempt > 1) throw classifyError(error, token);
      }
    }
  });
  return octokit;
}
