import { handleJob } from '../platform/jobs/job.ts';
import type { Work } from '../platform/jobs/worker.ts';
import { runMoldHandler } from './runner/run.ts';
import { autoApprove } from './runs/approvals.ts';
import { cancelRunsOf } from './runs/control.ts';
import { autoApproveJob, cancelRunsJob, tellApproversJob } from './runs/jobs.ts';
import { tellApprovers } from './runs/tell-approvers.ts';

export const moldRunnerWork: Work = {
  handlers: [
    runMoldHandler,
    handleJob({ job: autoApproveJob, run: (ctx, { payload }) => autoApprove(ctx, payload.run_id) }),
    handleJob({ job: cancelRunsJob, run: (ctx, { payload }) => cancelRunsOf(ctx, payload) }),
    handleJob({ job: tellApproversJob, run: (ctx, { payload }) => tellApprovers(ctx, payload) }),
  ],
};
