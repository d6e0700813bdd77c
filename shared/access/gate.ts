import { ANONYMOUS } from '../platform/actor.ts';
import { createContext } from '../platform/context.ts';
import { sha256 } from '../platform/digest.ts';
import { unauthenticated } from '../platform/errors.ts';
import type { AuthGate, AuthRequest, AuthResult } from '../platform/http/gate.ts';
import { DEFAULT_TENANT, type Platform } from '../platform/platform.ts';
import { getSessionToken, requireOwnOrigin } from './browser.ts';
import { findCachedCaller, loadCaller } from './internal/caller-cache.ts';
import { continueAs } from './internal/continue-as.ts';
import { authenticateKey } from './internal/key-caller.ts';
import { authenticateLogin } from './internal/login-caller.ts';
import { loadCachedOrganization } from './internal/organization-cache.ts';
import { enforceRateLimit } from './rate-limit.ts';
import { readOrganization } from './records.ts';

const isRead = ({ method }: AuthRequest) => method === 'GET' || method === 'HEAD';

/** A page's background requests do not count as activity, so they do not keep an idle login alive. */
const isPolling = (request: AuthRequest) =>
  isRead(request) && (request.route.path === '/events' || request.headers.has('x-portico-background'));

function parseBearerKey(authorization: string): string {
  const key = /^Bearer +(\S+)$/i.exec(authorization)?.[1];
  if (!key) throw unauthenticated('Send an API key as "Authorization: Bearer portico_…"');
  return key;
}

async function authenticate(platform: Platform, request: AuthRequest): Promise<AuthResult | undefined> {
  const { headers, requestId } = request;
  const token = getSessionToken(headers);
  const authorization = headers.get('authorization');
  // A proxy in front may have the browser send Basic credentials beside our cookie.
  const key =
    authorization && !(token && /^Basic /i.test(authorization)) ? parseBearerKey(authorization) : undefined;
  const secret = key ?? token;
  if (!secret) return undefined;
  if (!key && !isRead(request)) requireOwnOrigin(platform.config, headers);

  const organization = headers.get('x-organization-id') || undefined;
  const kind = key ? 'key' : isPolling(request) ? 'poll' : 'login';
  const cacheKey = `${kind} ${sha256(secret)} ${organization ?? ''}`;
  const cached = isRead(request) ? findCachedCaller(platform, cacheKey) : undefined;
  if (cached) return cached;

  const ctx = createContext(platform, { tenant: DEFAULT_TENANT, actor: ANONYMOUS, requestId });
  const loadOrganization = (tenant: string) =>
    isRead(request)
      ? loadCachedOrganization(continueAs(platform, ctx, { tenant, actor: ANONYMOUS }))
      : readOrganization(ctx.store, tenant);
  const credential = { secret, organization, loadOrganization };
  return loadCaller(platform, cacheKey, () =>
    key ? authenticateKey(ctx, credential) : authenticateLogin(platform, ctx, credential, kind === 'login'),
  );
}

export const gate: AuthGate = async (platform, request) => {
  let authResult: AuthResult | undefined;
  try {
    if (request.route.access !== 'public') authResult = await authenticate(platform, request);
    return authResult;
  } finally {
    await enforceRateLimit(platform, request, authResult);
  }
};
