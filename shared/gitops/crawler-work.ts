import { defineJobHandler } from '../platform/jobs/job.ts';
import type { FeatureWork } from '../platform/jobs/worker.ts';
import { gitopsJob } from './internal/queue.ts';
import { recordFailure, runGitOps } from './internal/run.ts';

export const crawlerWork: FeatureWork = {
  handlers: [
    defineJobHandler({
      job: gitopsJob,
      async run(ctx) {
        if (ctx.config.gitops) await runGitOps(ctx, ctx.config.gitops);
      },
      async onFailed(ctx, _payload, error) {
        if (ctx.config.gitops) await recordFailure(ctx, ctx.config.gitops, error, 'pull');
      },
    }),
  ],
};
