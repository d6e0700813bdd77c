import type { SourceFindings } from '../catalog/problems.ts';
import type { StepReport } from '../operations/progress.ts';
import { getErrorMessage, hasReason, PorticoError } from '../platform/errors.ts';
import { JobPauseError, PermanentJobError } from '../platform/jobs/job.ts';

/** An operation reports failure after this many attempts, though the job goes on retrying for minutes. */
const ATTEMPTS_AN_OPERATION_WAITS_FOR = 3;

const needsAnOperator = (error: unknown) =>
  hasReason(error, 'unauthenticated', 'denied') ||
  error instanceof PermanentJobError ||
  (error instanceof PorticoError && error.code === 'NOT_CONFIGURED');

/** An error that only an operator can fix is made permanent, so it waits for the next crawl and is not retried. */
export const toJobError = (error: unknown, step: string): unknown => {
  if (error instanceof JobPauseError) return error;
  const message = `${step}: ${getErrorMessage(error)}`;
  return needsAnOperator(error)
    ? new PermanentJobError(message, { cause: error })
    : new Error(message, { cause: error });
};

export function toStepReport(error: unknown, step: string, attempt: number): StepReport {
  if (error instanceof JobPauseError) return { ended: false, pause: error };
  const ended = needsAnOperator(error) || attempt >= ATTEMPTS_AN_OPERATION_WAITS_FOR;
  return { ended, error: { step, message: getErrorMessage(error).slice(0, 1000) } };
}

export const toStaleFindings = (reason: string, remedy: string, repo?: string): SourceFindings => ({
  stale: reason,
  problems: [{ severity: 'error', message: reason, remedy }],
  repo,
});

export const RETRY_REMEDY = 'Nothing was removed, and the next crawl tries again.';
export const APPROVAL_REMEDY = 'If that is meant, an admin can approve it under Held removals.';
