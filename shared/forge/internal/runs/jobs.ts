import { getIsoNow } from '../../../platform/clock.ts';
import type { Context } from '../../../platform/context.ts';
import { enqueue } from '../../../platform/jobs/enqueue.ts';
import { defineJob } from '../../../platform/jobs/job.ts';
import type { Transaction } from '../../../platform/store/transaction.ts';

export const runMoldJob = defineJob<{ run_id: string }>('forge.run', 'mold-runner');
export const autoApproveJob = defineJob<{ run_id: string }>('forge.auto-approve', 'mold-runner');
export const notifyApproversJob = defineJob<{ run_id: string; step: number }>(
  'forge.tell-approvers',
  'mold-runner',
);

export interface UserDeactivation {
  user_id: string;
  /** Runs that they request after this, once they are let back in, are left alone. */
  at: string;
}
export const cancelRunsJob = defineJob<UserDeactivation>('forge.cancel-runs', 'mold-runner');

/** Has a deactivated person's runs cancelled, in each of their organizations. */
export function enqueueCancellations(
  ctx: Context,
  tx: Transaction,
  user_id: string,
  otherTenants: string[],
): void {
  for (const tenant of new Set([ctx.tenant, ...otherTenants]))
    enqueue({ ...ctx, tenant }, tx, cancelRunsJob, { user_id, at: getIsoNow(ctx.clock) });
}
