import { runMoldHandler } from '../../shared/forge/runner/run.ts';
import { autoApprove } from '../../shared/forge/runs/approvals.ts';
import { cancelRunsOf } from '../../shared/forge/runs/control.ts';
import { autoApproveJob, cancelRunsJob, tellApproversJob } from '../../shared/forge/runs/jobs.ts';
import { tellApprovers } from '../../shared/forge/runs/tell-approvers.ts';
import { handleJob } from '../../shared/platform/jobs/job.ts';
import type { Work } from '../../shared/platform/jobs/worker.ts';

export const work: Work[] = [
  {
    handlers: [
      runMoldHandler,
      handleJob({ job: autoApproveJob, run: (ctx, { payload }) => autoApprove(ctx, payload.run_id) }),
      handleJob({ job: cancelRunsJob, run: (ctx, { payload }) => cancelRunsOf(ctx, payload) }),
      handleJob({ job: tellApproversJob, run: (ctx, { payload }) => tellApprovers(ctx, payload) }),
    ],
  },
];
