import type { Context } from '../../platform/context.ts';
import { enqueue } from '../../platform/jobs/enqueue.ts';
import { defineJob } from '../../platform/jobs/job.ts';
import { scorecardLimits } from '../../platform/limits/scorecards.ts';
import type { Transaction } from '../../platform/store/transaction.ts';

export const scoreJob = defineJob('scorecards.evaluate', 'sync');

/** Call it in a transaction that changes something that scorecards read. */
export function enqueueRescore(ctx: Context, tx: Transaction): void {
  // A transaction may change hundreds of entities, and asks once.
  const asked = tx.gather(
    scoreJob,
    () => ({ already: false }),
    () => Promise.resolve(),
  );
  if (!asked.already) enqueue(ctx, tx, scoreJob, null, { key: 'all', delayMs: scorecardLimits.debounceMs });
  asked.already = true;
}
