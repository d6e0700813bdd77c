import type { RateLimitSettings } from '../../schemas/config/access.ts';
import { PorticoError } from '../platform/errors.ts';
import type { Admission, Visit } from '../platform/http/gate.ts';
import { fullPath, type RateClass, type Route } from '../platform/http/route.ts';
import { accessLimits } from '../platform/limits/access.ts';
import { HOUR, MINUTE, SECOND } from '../platform/limits/units.ts';
import type { Platform } from '../platform/platform.ts';
import { countInStore, countOnInstance, type Allowance, type Tally } from './rate-windows.ts';

type Limited = Exclude<RateClass, 'none'>;
const SETTINGS = {
  read: 'read_per_minute',
  write: 'write_per_minute',
  costly: 'costly_per_minute',
  'sign-in': 'sign_in_per_minute',
} as const satisfies Record<Limited, keyof RateLimitSettings>;

/** Longer than any real address. */
const ADDRESS_LENGTH = 64;

/** The manual writes a parameter as `:id`, and the OpenAPI document as `{id}`. */
const eraseParameters = (name: string) => name.replace(/\/[:{][^/]*/g, '/*');

/** Whether a key of `rate_limits.routes` stands for this route. */
export const namesRoute = (name: string, route: Route): boolean =>
  eraseParameters(name) === eraseParameters(`${route.method} ${fullPath(route)}`);

function findRouteAllowances({ routes }: RateLimitSettings, route: Route): Allowance[] {
  return Object.entries(routes).flatMap(([name, { per_minute, per_hour }]) => {
    if (!namesRoute(name, route)) return [];
    const setting = `routes["${name}"]`;
    return [
      ...(per_minute ? [{ setting: `${setting}.per_minute`, limit: per_minute, windowMs: MINUTE }] : []),
      ...(per_hour ? [{ setting: `${setting}.per_hour`, limit: per_hour, windowMs: HOUR }] : []),
    ];
  });
}

/** By default, one address that uses all of its own allowance leaves as much for the others. */
const getSignInTotal = (settings: RateLimitSettings): Allowance => ({
  setting: 'sign_in_total_per_minute',
  limit:
    settings.sign_in_total_per_minute ??
    Math.max(accessLimits.signInTotalPerMinute, 2 * settings.sign_in_per_minute),
  windowMs: MINUTE,
});

/** Counts a request against each allowance until one refuses it. Gives the one with the least left. */
async function countRequest(
  platform: Platform,
  { route, address }: Visit,
  admission: Admission | undefined,
  rate: Limited,
): Promise<Tally> {
  const settings = platform.config.rate_limits;
  const caller = admission
    ? `${admission.actor.type} ${admission.actor.id}`
    : `address ${address.slice(0, ADDRESS_LENGTH)}`;
  const ofClass = { setting: SETTINGS[rate], limit: settings[SETTINGS[rate]], windowMs: MINUTE };
  const ofRoute = admission || route.access === 'public' ? findRouteAllowances(settings, route) : [];
  // Anyone can make up addresses, so theirs reach the store only behind a total that ignores the address.
  const mayUseStore = admission !== undefined || rate === 'sign-in';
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
export async function limitRate(platform: Platform, visit: Visit, admission: Admission | undefined) {
  const { route, method, address, requestId } = visit;
  const plain = method === 'GET' || method === 'HEAD' ? 'read' : 'write';
  // Someone who is about to be refused does none of a costly route's work.
  const rate = admission || route.access === 'public' ? (route.rate ?? plain) : plain;
  if (rate === 'none' || !platform.config.rate_limits.enabled) return;

  const { allowance, remaining, endsAt } = await countRequest(platform, visit, admission, rate);
  const { setting, limit, windowMs } = allowance;
  const seconds = String(Math.max(1, Math.ceil((endsAt - platform.clock.now()) / SECOND)));
  Object.assign(visit.answerHeaders, {
    'RateLimit-Limit': String(limit),
    'RateLimit-Remaining': String(Math.max(0, remaining)),
    'RateLimit-Reset': seconds,
    'RateLimit-Policy': `${limit};w=${windowMs / SECOND}`,
  });
  if (remaining >= 0) return;

  // The request's own log line will not know the caller, who was never admitted.
  if (admission) {
    const { tenant, actor } = admission;
    const user = actor.type === 'user' ? (actor.email ?? actor.id) : `key:${actor.id}`;
    platform.log.warn({ request_id: requestId, tenant, user, address, rate }, 'Caller held back');
  }
  const message = `Too many requests: rate_limits.${setting} allows ${limit}. Try again in ${seconds} s.`;
  throw new PorticoError(429, 'RATE_LIMITED', message, { headers: { 'Retry-After': seconds } });
}
