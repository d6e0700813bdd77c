import type { RateLimitSettings } from '../../schemas/config/access.ts';
import { PorticoError } from '../platform/errors.ts';
import type { AuthRequest, AuthResult } from '../platform/http/gate.ts';
import { getFullPath, type RateClass, type Route } from '../platform/http/route.ts';
import { accessLimits } from '../platform/limits/access.ts';
import { HOUR, MINUTE, SECOND } from '../platform/limits/units.ts';
import type { Platform } from '../platform/platform.ts';
import {
  countInStore,
  countOnInstance,
  type RateAllowance,
  type RateCount,
} from './internal/rate-windows.ts';

type LimitedClass = Exclude<RateClass, 'none'>;
const SETTINGS = {
  read: 'read_per_minute',
  write: 'write_per_minute',
  costly: 'costly_per_minute',
  'sign-in': 'sign_in_per_minute',
} as const satisfies Record<LimitedClass, keyof RateLimitSettings>;

/** Longer than any real address. */
const ADDRESS_LENGTH = 64;

/** The manual writes a parameter as `:id`, and the OpenAPI document as `{id}`. */
const eraseParameters = (name: string) => name.replace(/\/[:{][^/]*/g, '/*');

/** Whether a key of `rate_limits.routes` stands for this route. */
export const matchesRoute = (name: string, route: Route): boolean =>
  eraseParameters(name) === eraseParameters(`${route.method} ${getFullPath(route)}`);

function findRouteAllowances({ routes }: RateLimitSettings, route: Route): RateAllowance[] {
  return Object.entries(routes).flatMap(([name, { per_minute, per_hour }]) => {
    if (!matchesRoute(name, route)) return [];
    const setting = `routes["${name}"]`;
    return [
      ...(per_minute ? [{ setting: `${setting}.per_minute`, limit: per_minute, windowMs: MINUTE }] : []),
      ...(per_hour ? [{ setting: `${setting}.per_hour`, limit: per_hour, windowMs: HOUR }] : []),
    ];
  });
}

/** By default, one address that uses all of its own allowance leaves as much for the others. */
const getSignInTotal = (settings: RateLimitSettings): RateAllowance => ({
  setting: 'sign_in_total_per_minute',
  limit:
    settings.sign_in_total_per_minute ??
    Math.max(accessLimits.signInTotalPerMinute, 2 * settings.sign_in_per_minute),
  windowMs: MINUTE,
});

/** Counts a request against each allowance until one refuses it. Gives the one with the least left. */
async function countRequest(
  platform: Platform,
  { route, address }: AuthRequest,
  authResult: AuthResult | undefined,
  rate: LimitedClass,
): Promise<RateCount> {
  const settings = platform.config.rate_limits;
  const caller = authResult
    ? `${authResult.actor.type} ${authResult.actor.id}`
    : `address ${address.slice(0, ADDRESS_LENGTH)}`;
  const ofClass = { setting: SETTINGS[rate], limit: settings[SETTINGS[rate]], windowMs: MINUTE };
  const ofRoute = authResult || route.access === 'public' ? findRouteAllowances(settings, route) : [];
  // Addresses can be forged, so anonymous requests reach the store only under the total limit on sign-ins.
  const mayUseStore = authResult !== undefined || rate === 'sign-in';
  const shared = rate === 'read' || rate === 'write' ? ofRoute : [...ofRoute, ofClass];

  // Memory comes first, so that a flood is turned away before it costs anything.
  const steps = [
    ...ofRoute.map((each) => () => countOnInstance(platform, each, caller)),
    ...(rate === 'sign-in' ? [() => countOnInstance(platform, getSignInTotal(settings), 'everyone')] : []),
    ...(mayUseStore ? shared : []).map((each) => () => countInStore(platform, each, caller)),
  ];
  let tightest = countOnInstance(platform, ofClass, caller);
  for (const step of steps) {
    if (tightest.remaining < 0) break;
    const tally = await step();
    if (tally.remaining <= tightest.remaining) tightest = tally;
  }
  return tightest;
}

/** Sets the `RateLimit` headers of the answer, and throws a 429 if the request is one too many. */
export async function enforceRateLimit(
  platform: Platform,
  request: AuthRequest,
  authResult: AuthResult | undefined,
) {
  const { route, method, address, requestId } = request;
  const plain = method === 'GET' || method === 'HEAD' ? 'read' : 'write';
  // Someone who is about to be refused does none of a costly route's work.
  const rate = authResult || route.access === 'public' ? (route.rate ?? plain) : plain;
  if (rate === 'none' || !platform.config.rate_limits.enabled) return;

  const { allowance, remaining, endsAt } = await countRequest(platform, request, authResult, rate);
  const { setting, limit, windowMs } = allowance;
  const seconds = String(Math.max(1, Math.ceil((endsAt - platform.clock.now()) / SECOND)));
  Object.assign(request.answerHeaders, {
    'RateLimit-Limit': String(limit),
    'RateLimit-Remaining': String(Math.max(0, remaining)),
    'RateLimit-Reset': seconds,
    'RateLimit-Policy': `${limit};w=${windowMs / SECOND}`,
  });
  if (remaining >= 0) return;

  // The request's own log line will not name the caller, because the gate throws before returning them.
  if (authResult) {
    const { tenant, actor } = authResult;
    const user = actor.type === 'user' ? (actor.email ?? actor.id) : `key:${actor.id}`;
    platform.log.warn({ request_id: requestId, tenant, user, address, rate }, 'Caller held back');
  }
  const message = `Too many requests: rate_limits.${setting} allows ${limit}. Try again in ${seconds} s.`;
  throw new PorticoError(429, 'RATE_LIMITED', message, { headers: { 'Retry-After': seconds } });
}
