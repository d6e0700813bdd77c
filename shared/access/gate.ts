import { ANONYMOUS } from '../platform/actor.ts';
import { createContext } from '../platform/context.ts';
import { sha256 } from '../platform/digest.ts';
import { unauthenticated } from '../platform/errors.ts';
import type { Admission, Gate, Visit } from '../platform/http/gate.ts';
import { DEFAULT_TENANT, type Platform } from '../platform/platform.ts';
import { demandOwnOrigin, sessionToken } from './browser.ts';
import { cachedCaller, loadCaller } from './caller-cache.ts';
import { continueAs } from './continue-as.ts';
import { callerWithKey } from './key-caller.ts';
import { callerWithLogin } from './login-caller.ts';
import { recentOrganization } from './organization-cache.ts';
import { limitRate } from './rate-limit.ts';
import { readOrganization } from './records.ts';

const isRead = ({ method }: Visit) => method === 'GET' || method === 'HEAD';

/** What a page fetches by itself says nothing of whether anyone is there. */
const isPolling = (visit: Visit) =>
  isRead(visit) && (visit.route.path === '/events' || visit.headers.has('x-portico-background'));

function keyIn(authorization: string): string {
  const key = /^Bearer +(\S+)$/i.exec(authorization)?.[1];
  if (!key) throw unauthenticated('Send an API key as "Authorization: Bearer portico_…"');
  return key;
}

async function identify(platform: Platform, visit: Visit): Promise<Admission | undefined> {
  const { headers, requestId } = visit;
  const token = sessionToken(headers);
  const authorization = headers.get('authorization');
  // A proxy in front may have the browser send Basic credentials beside our cookie.
  const key = authorization && !(token && /^Basic /i.test(authorization)) ? keyIn(authorization) : undefined;
  const secret = key ?? token;
  if (!secret) return undefined;
  if (!key && !isRead(visit)) demandOwnOrigin(platform.config, headers);

  const organization = headers.get('x-organization-id') || undefined;
  const kind = key ? 'key' : isPolling(visit) ? 'poll' : 'login';
  const cacheKey = `${kind} ${sha256(secret)} ${organization ?? ''}`;
  const cached = isRead(visit) ? cachedCaller(platform, cacheKey) : undefined;
  if (cached) return cached;

  const ctx = createContext(platform, { tenant: DEFAULT_TENANT, actor: ANONYMOUS, requestId });
  const organizationOf = (tenant: string) =>
    isRead(visit)
      ? recentOrganization(continueAs(platform, ctx, { tenant, actor: ANONYMOUS }))
      : readOrganization(ctx.store, tenant);
  const presented = { secret, organization, organizationOf };
  return loadCaller(platform, cacheKey, () =>
    key ? callerWithKey(ctx, presented) : callerWithLogin(platform, ctx, presented, kind === 'login'),
  );
}

export const gate: Gate = async (platform, visit) => {
  let admission: Admission | undefined;
  try {
    if (visit.route.access !== 'public') admission = await identify(platform, visit);
    return admission;
  } finally {
    await limitRate(platform, visit, admission);
  }
};
