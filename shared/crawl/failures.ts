import type { Findings } from '../catalog/problems.ts';
import type { StepReport } from '../operations/progress.ts';
import { hasReason, messageOf, PorticoError } from '../platform/errors.ts';
import { Pause, PermanentFailure } from '../platform/jobs/job.ts';

/** The job tries for minutes more, and whoever watches the operation should not have to wait for that. */
const ATTEMPTS_AN_OPERATION_WAITS_FOR = 3;

const needsAnOperator = (error: unknown) =>
  hasReason(error, 'unauthenticated', 'denied') ||
  error instanceof PermanentFailure ||
  (error instanceof PorticoError && error.code === 'NOT_CONFIGURED');

/** What a crawl's job throws: trying again is left to the next crawl when only a person can help. */
export const forJobRunner = (error: unknown, step: string): unknown => {
  if (error instanceof Pause) return error;
  const message = `${step}: ${messageOf(error)}`;
  return needsAnOperator(error)
    ? new PermanentFailure(message, { cause: error })
    : new Error(message, { cause: error });
};

export function reportOf(error: unknown, step: string, attempt: number): StepReport {
  if (error instanceof Pause) return { ended: false, pause: error };
  const ended = needsAnOperator(error) || attempt >= ATTEMPTS_AN_OPERATION_WAITS_FOR;
  return { ended, error: { step, message: messageOf(error).slice(0, 1000) } };
}

export const staleFindings = (reason: string, remedy: string, repo?: string): Findings => ({
  stale: reason,
  problems: [{ severity: 'error', message: reason, remedy }],
  repo,
});

export const TRIED_AGAIN = 'Nothing was removed, and the next crawl tries again.';
export const NEEDS_APPROVAL = 'If that is meant, an admin can approve it under Held removals.';
