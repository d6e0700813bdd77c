import { defineJobHandler } from '../platform/jobs/job.ts';
import type { FeatureWork } from '../platform/jobs/worker.ts';
import { runMoldHandler } from './runner/run.ts';
import { autoApprove } from './runs/approvals.ts';
import { cancelUserRuns } from './runs/control.ts';
import { autoApproveJob, cancelRunsJob, notifyApproversJob } from './runs/jobs.ts';
import { notifyApprovers } from './runs/tell-approvers.ts';

export const moldRunnerWork: FeatureWork = {
  handlers: [
    runMoldHandler,
    defineJobHandler({ job: autoApproveJob, run: (ctx, { payload }) => autoApprove(ctx, payload.run_id) }),
    defineJobHandler({ job: cancelRunsJob, run: (ctx, { payload }) => cancelUserRuns(ctx, payload) }),
    defineJobHandler({ job: notifyApproversJob, run: (ctx, { payload }) => notifyApprovers(ctx, payload) }),
  ],
};
