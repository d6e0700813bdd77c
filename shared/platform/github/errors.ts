import { UpstreamError } from '../errors.ts';
import { JobPauseError } from '../jobs/job.ts';

/** A job that does not catch this pauses, and resumes by itself at `until`. */
export class GitHubRateLimitError extends JobPauseError {
  constructor(until: number, reason = 'GitHub’s rate limit was reached') {
    super(until, `${reason}; work resumes at ${new Date(until).toISOString()}`);
  }
}

export interface GitHubErrorResponse {
  status: number;
  /** GitHub's own words. */
  message: string;
  /** Such as `GET /repos/acme/shop`. */
  request: string;
  /** The setting that holds the credentials. */
  setting: string;
}

export function toGitHubError({ status, message, request, setting }: GitHubErrorResponse): UpstreamError {
  const answer = `GitHub answered ${request} with ${status}: ${message}`;
  if (status === 401) {
    return new UpstreamError(
      'unauthenticated',
      `GitHub refused the credentials (${message}). Check ${setting}.`,
    );
  }
  if (status === 403 || status === 451) {
    return new UpstreamError('denied', `${answer}. Check the permissions of ${setting}.`);
  }
  if (status === 404 || status === 410) return new UpstreamError('missing', answer);
  if (status === 409 && /empty/i.test(message)) return new UpstreamError('empty', answer);
  return new UpstreamError(status >= 500 ? 'transient' : 'refused', answer);
}
