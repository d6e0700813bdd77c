import { handleJob } from '../platform/jobs/job.ts';
import type { Work } from '../platform/jobs/worker.ts';
import { gitopsJob } from './queue.ts';
import { noteFailure, runGitOps } from './run.ts';

export const crawlerWork: Work = {
  handlers: [
    handleJob({
      job: gitopsJob,
      async run(ctx) {
        if (ctx.config.gitops) await runGitOps(ctx, ctx.config.gitops);
      },
      async onFailed(ctx, _payload, error) {
        if (ctx.config.gitops) await noteFailure(ctx, ctx.config.gitops, error, 'pull');
      },
    }),
  ],
};
