import { enqueueAlone } from '../platform/jobs/enqueue.ts';
import { handleJob } from '../platform/jobs/job.ts';
import type { Work } from '../platform/jobs/worker.ts';
import { configuredTenants } from '../platform/tenants.ts';
import { scoreJob } from './rescore.ts';
import { scoreCatalog } from './score-catalog.ts';

export const syncWork: Work = {
  handlers: [handleJob({ job: scoreJob, run: scoreCatalog })],
  schedules: {
    // Dates draw nearer without any change, and each day needs its point in the trend.
    async daily(platform) {
      for (const ctx of configuredTenants(platform, scoreJob.name))
        await enqueueAlone(ctx, scoreJob, null, { key: 'all' });
    },
  },
};
