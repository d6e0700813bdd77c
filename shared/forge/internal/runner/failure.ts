import { getErrorMessage, hasReason, PorticoError } from '../../../platform/errors.ts';
import { forgeLimits } from '../../../platform/limits/forge.ts';
import { SECOND } from '../../../platform/limits/units.ts';
import { NoRepositoryError, StepError } from '../../action.ts';
import type { MoldStep, RetryPolicy } from '../../mold.ts';

/** For a step that sets none. An http step is tried again only if its mold says so. */
const DEFAULT_RETRY: RetryPolicy = { attempts: 3, delay_ms: SECOND, backoff: 'exponential' };

export function toStepError(error: unknown): StepError {
  if (error instanceof StepError) return error;
  const isFinal = error instanceof PorticoError && !hasReason(error, 'transient');
  return new StepError(getErrorMessage(error), isFinal ? 'final' : 'unknown', { cause: error });
}

const NOT_THERE_YET = /with 409:|does not exist|is not a valid (blob|tree)|"sha" wasn't supplied/;

/** Whether GitHub gives this answer about a repository that it is still creating. */
export const mayBeLag = (error: unknown): boolean =>
  error instanceof NoRepositoryError ||
  hasReason(error, 'missing', 'empty') ||
  (hasReason(error, 'refused') && NOT_THERE_YET.test(getErrorMessage(error)));

/** How long to wait before the next attempt, or undefined if there is none. */
export function getRetryDelay(step: MoldStep, attemptsMade: number): number | undefined {
  const retry = step.retry ?? (step.uses === 'http' ? undefined : DEFAULT_RETRY);
  if (!retry || attemptsMade >= retry.attempts) return undefined;
  const factor = { fixed: 1, linear: attemptsMade, exponential: 2 ** (attemptsMade - 1) }[retry.backoff];
  return Math.min(retry.delay_ms * factor, forgeLimits.retryDelayMs);
}
