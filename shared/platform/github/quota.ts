import type { Context } from '../context.ts';
import { MINUTE, SECOND } from '../limits/units.ts';
import { GitHubRateLimitError } from './errors.ts';

export interface GitHubQuota {
  limit: number;
  remaining: number;
  /** Epoch milliseconds. */
  resetAt: number;
}
export type GitHubQuotas = Partial<Record<string, GitHubQuota>>;

type Headers = Record<string, string | number | undefined>;

/** What GitHub's headers have told this instance about one credential's limits. */
export class QuotaMeter {
  /** By resource: `core` and `graphql`. */
  readonly quotas: GitHubQuotas = {};
  private blockedUntil = 0;

  constructor(private readonly clock: Context['clock']) {}

  observe(headers: Headers): void {
    if (headers['x-ratelimit-remaining'] === undefined) return;
    this.quotas[String(headers['x-ratelimit-resource'] ?? 'core')] = {
      limit: Number(headers['x-ratelimit-limit']),
      remaining: Number(headers['x-ratelimit-remaining']),
      resetAt: this.getResetTime(headers),
    };
  }

  /** The error for an answer that said "rate limited". */
  toLimitError(headers: Headers): GitHubRateLimitError {
    const retryAfter = Number(headers['retry-after']);
    if (!(retryAfter >= 0) && Number(headers['x-ratelimit-remaining']) === 0) {
      return new GitHubRateLimitError(this.getResetTime(headers));
    }
    // A secondary limit holds for every request, and GitHub bans those who keep asking.
    this.blockedUntil = this.clock.now() + (retryAfter >= 0 ? Math.max(retryAfter, 1) * SECOND : MINUTE);
    return this.toSecondaryLimitError();
  }

  /** Throws if a request now would break a secondary limit, or eat into the reserve. */
  requireQuota(resource: string, reservePercent: number | undefined): void {
    const now = this.clock.now();
    if (this.blockedUntil > now) throw this.toSecondaryLimitError();
    const quota = this.quotas[resource];
    if (reservePercent === undefined || !quota || quota.resetAt <= now) return;
    if (quota.remaining <= (quota.limit * reservePercent) / 100) {
      throw new GitHubRateLimitError(quota.resetAt, 'What is left of GitHub’s quota is kept for molds');
    }
    // Counted before the answer comes, so that requests made side by side cannot all take the last one.
    quota.remaining--;
  }

  private toSecondaryLimitError(): GitHubRateLimitError {
    return new GitHubRateLimitError(this.blockedUntil, 'GitHub asked for a pause (secondary rate limit)');
  }

  /** Measured from the answer's own date, since GitHub's clock and ours may differ. */
  private getResetTime(headers: Headers): number {
    const now = this.clock.now();
    const wait = Number(headers['x-ratelimit-reset']) * SECOND - (Date.parse(String(headers.date)) || now);
    return now + (Number.isFinite(wait) ? Math.max(wait, 0) + SECOND : MINUTE);
  }
}
