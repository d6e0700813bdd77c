import type { DirectorySettings } from '../../../schemas/config/directory.ts';
import { parseJson, toFields, toNonBlank } from '../../core/values.ts';
import type { Context } from '../context.ts';
import { getErrorMessage, notConfigured, PorticoError } from '../errors.ts';
import { JobPauseError } from '../jobs/job.ts';
import { peopleLimits } from '../limits/people.ts';
import { MINUTE, SECOND } from '../limits/units.ts';
import { isLoopback } from '../validation.ts';

/** A failed call to Okta, in its own words where it gave any. */
export class OktaError extends PorticoError {
  constructor(
    message: string,
    /** Okta's status, or 0 when no usable answer came. */
    readonly httpStatus = 0,
    options?: ErrorOptions,
  ) {
    super(502, 'UPSTREAM_FAILED', message, options);
  }

  get isTransient(): boolean {
    return this.httpStatus === 0 || this.httpStatus >= 500;
  }
}

export interface OktaResponse {
  /** Such as `GET /api/v1/users`. */
  request: string;
  status: number;
  headers: Headers;
  /** Undefined when it is not JSON. */
  body: unknown;
}

/** Takes the domain as people copy it: bare, as an address, or from the admin console. */
export function getOktaOrigin({ domain }: DirectorySettings): string {
  const address = domain.includes('://') ? domain.trim() : `https://${domain.trim()}`;
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !(url.protocol === 'https:' || (url.protocol === 'http:' && isLoopback(url)))) {
    throw notConfigured('directory.domain must be a domain such as acme.okta.com, or its https address');
  }
  return url.origin.replace(/-admin(?=\.okta(preview|-emea)?\.com$)/, '');
}

/** Okta's limits are by the minute, so a reset outside that shows only that the clocks differ. */
function rateLimited(now: number, headers: Headers): JobPauseError {
  const reset = Number(headers.get('x-rate-limit-reset')) * SECOND;
  const until = now + Math.min(Math.max(reset ? reset - now : MINUTE, 0), MINUTE) + 2 * SECOND;
  return new JobPauseError(
    until,
    `Okta's rate limit was reached (429); it resets at ${new Date(until).toISOString()}`,
  );
}

/** Follows no redirect and never waits: on a 429 it throws a `JobPauseError`, so that a job resumes later. */
export async function fetchOkta(ctx: Context, url: URL, init: RequestInit): Promise<OktaResponse> {
  const signal = AbortSignal.timeout(peopleLimits.directoryTimeoutMs);
  const answer = await fetch(url, { ...init, signal, redirect: 'manual' })
    .then(async (response) => ({
      request: `${init.method ?? 'GET'} ${url.pathname}`,
      status: response.status,
      headers: response.headers,
      body: parseJson(await response.text()),
    }))
    .catch(({ cause, name }: Error) => {
      // Only a network failure has a cause. Other messages may quote a header, and so a credential.
      const reason = cause ? getErrorMessage(cause) : name;
      throw new OktaError(`Okta at ${url.host} (directory.domain) could not be reached: ${reason}`, 0, {
        cause,
      });
    });
  if (answer.status === 429) throw rateLimited(ctx.clock.now(), answer.headers);
  return answer;
}

/** `advice` is for when the credentials were refused. */
export function toOktaError({ request, status, headers, body }: OktaResponse, advice: string): OktaError {
  const { errorSummary, errorCode, error_description, error } = toFields(body);
  const challenge = /error_description="([^"]*)"/.exec(headers.get('www-authenticate') ?? '')?.[1];
  const words = toNonBlank(errorSummary ?? error_description ?? challenge)?.slice(0, 500);
  const code = toNonBlank(errorCode ?? error);
  const said = words ? `: ${words.replace(/\.$/, '')}${code ? ` (${code})` : ''}` : '';
  const next = [400, 401, 403].includes(status)
    ? ` ${advice}`
    : status < 500
      ? ' Check directory.domain.'
      : '';
  return new OktaError(`Okta answered ${request} with ${status}${said}.${next}`, status);
}
