import { defineJobHandler } from '../platform/jobs/job.ts';
import type { FeatureWork } from '../platform/jobs/worker.ts';
import { syncProvider } from './internal/provide.ts';
import { provideJob } from './internal/provider-runs.ts';
import { scheduleProviders } from './internal/schedule.ts';

export const syncWork: FeatureWork = {
  handlers: [defineJobHandler({ job: provideJob, run: (ctx, { payload }) => syncProvider(ctx, payload) })],
  schedules: { sweep: scheduleProviders },
};
