import type { HubPull } from './state/model.ts';
import type { HubFault, HubQuota, LoggedRequest, QuotaResource, RequestMatcher } from './types.ts';

const HOURLY_QUOTA = 15_000;
const HOUR_MS = 3_600_000;
// The demo may run for weeks.
const MOST_REQUESTS_LOGGED = 100_000;

interface Rule {
  matcher: RequestMatcher;
  skip: number;
  times: number;
  fault?: HubFault;
  action?: () => unknown;
}

const contains = (text: string, part: string | RegExp = '') =>
  typeof part === 'string' ? text.includes(part) : text.search(part) >= 0;

export function matchesRequest(matcher: RequestMatcher, request: LoggedRequest): boolean {
  if (typeof matcher === 'function') return matcher(request);
  return (
    (matcher.method?.toUpperCase() ?? request.method) === request.method &&
    contains(request.path, matcher.path) &&
    contains(request.body, matcher.body)
  );
}

/** The request log, the quotas and the faults that a test has staged. */
export class HubTraffic {
  log: LoggedRequest[] = [];
  readonly rules = new Set<Rule>();
  /** How long a repository that the API creates takes to settle, and by which clock. */
  creationLag?: { ms: number; now: () => number };
  /** By repository id: how much of that time has passed, from 0 to 1 and beyond. */
  readonly settling = new Map<number, () => number>();
  refLag?: { ms: number; now: () => number };
  /** By repository id and ref: its last move through the API, and until when a read misses it. */
  readonly refMoves = new Map<string, { from: string; to: string; until: number }>();
  /** By pull request: what reads of it still show. */
  readonly laggingPulls = new Map<HubPull, HubPull>();
  private readonly quotas = new Map<QuotaResource, HubQuota>();

  startSettling(id: number): void {
    if (!this.creationLag) return;
    const { ms, now } = this.creationLag;
    const start = now();
    this.settling.set(id, () => (now() - start) / ms);
  }

  clearFaults(): void {
    this.rules.clear();
    this.settling.clear();
    this.refMoves.clear();
    this.laggingPulls.clear();
    this.creationLag = this.refLag = undefined;
  }

  addRule(rule: Rule): () => void {
    this.rules.add(rule);
    return () => void this.rules.delete(rule);
  }

  /** Logs a request, runs the actions staged for it and returns the fault that it is to meet. */
  async admit(request: LoggedRequest): Promise<HubFault | undefined> {
    if (this.log.push(request) > MOST_REQUESTS_LOGGED) this.log.splice(0, MOST_REQUESTS_LOGGED / 10);
    for (const rule of this.rules) {
      if (!matchesRequest(rule.matcher, request) || rule.skip-- > 0) continue;
      if (--rule.times <= 0) this.rules.delete(rule);
      if (rule.fault) return rule.fault;
      await rule.action?.();
    }
    return undefined;
  }

  quota(resource: QuotaResource): HubQuota {
    const current = this.quotas.get(resource);
    if (current && current.resetAt.getTime() > Date.now()) return current;
    const limit = current?.limit ?? HOURLY_QUOTA;
    const refilled = { limit, remaining: limit, resetAt: new Date(Date.now() + HOUR_MS) };
    this.quotas.set(resource, refilled);
    return refilled;
  }

  /** The quota as GitHub reports it. */
  rateLimit(resource: QuotaResource): { limit: number; remaining: number; used: number; reset: number } {
    const { limit, remaining, resetAt } = this.quota(resource);
    return {
      limit,
      remaining,
      used: Math.max(0, limit - remaining),
      reset: Math.ceil(resetAt.getTime() / 1000),
    };
  }
}
