import { createTenantContexts } from '../platform/context.ts';
import { defineJobHandler } from '../platform/jobs/job.ts';
import type { FeatureWork } from '../platform/jobs/worker.ts';
import { fetchEntityFile } from './internal/fetch-entity-file.ts';
import { fetchEntityFileJob } from './internal/jobs.ts';
import { refetchOldEntityFiles } from './internal/refresh-entity-files.ts';

export const crawlerWork: FeatureWork = {
  handlers: [
    defineJobHandler({
      job: fetchEntityFileJob,
      run: (ctx, { payload }) => fetchEntityFile(ctx, payload.id),
    }),
  ],
  schedules: {
    async crawl(platform) {
      for (const ctx of createTenantContexts(platform, fetchEntityFileJob.name))
        await refetchOldEntityFiles(ctx);
    },
  },
};
