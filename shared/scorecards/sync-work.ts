import { createTenantContexts } from '../platform/context.ts';
import { enqueueAlone } from '../platform/jobs/enqueue.ts';
import { defineJobHandler } from '../platform/jobs/job.ts';
import type { FeatureWork } from '../platform/jobs/worker.ts';
import { scoreJob } from './internal/rescore.ts';
import { scoreCatalog } from './score-catalog.ts';

export const syncWork: FeatureWork = {
  handlers: [defineJobHandler({ job: scoreJob, run: scoreCatalog })],
  schedules: {
    // Dates draw nearer without any change, and each day needs its point in the trend.
    async daily(platform) {
      for (const ctx of createTenantContexts(platform, scoreJob.name))
        await enqueueAlone(ctx, scoreJob, null, { key: 'all' });
    },
  },
};
