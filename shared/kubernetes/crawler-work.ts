import { handleJob } from '../platform/jobs/job.ts';
import type { Work } from '../platform/jobs/worker.ts';
import { configuredTenants } from '../platform/tenants.ts';
import { fetchEntityFile } from './fetch-entity-file.ts';
import { fetchEntityFileJob } from './jobs.ts';
import { refetchOldEntityFiles } from './refresh-entity-files.ts';

export const crawlerWork: Work = {
  handlers: [
    handleJob({ job: fetchEntityFileJob, run: (ctx, { payload }) => fetchEntityFile(ctx, payload.id) }),
  ],
  schedules: {
    async crawl(platform) {
      for (const ctx of configuredTenants(platform, fetchEntityFileJob.name))
        await refetchOldEntityFiles(ctx);
    },
  },
};
