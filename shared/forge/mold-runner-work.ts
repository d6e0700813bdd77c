import { defineJobHandler } from '../platform/jobs/job.ts';
import type { FeatureWork } from '../platform/jobs/worker.ts';
import { autoApprove } from './approvals.ts';
import { cancelUserRuns } from './control-run.ts';
import { runMoldHandler } from './internal/runner/run.ts';
import { autoApproveJob, cancelRunsJob, notifyApproversJob } from './internal/runs/jobs.ts';
import { notifyApprovers } from './internal/runs/tell-approvers.ts';

export const moldRunnerWork: FeatureWork = {
  handlers: [
    runMoldHandler,
    defineJobHandler({ job: autoApproveJob, run: (ctx, { payload }) => autoApprove(ctx, payload.run_id) }),
    defineJobHandler({ job: cancelRunsJob, run: (ctx, { payload }) => cancelUserRuns(ctx, payload) }),
    defineJobHandler({ job: notifyApproversJob, run: (ctx, { payload }) => notifyApprovers(ctx, payload) }),
  ],
};
