import { defineJobHandler } from '../platform/jobs/job.ts';
import type { FeatureWork } from '../platform/jobs/worker.ts';
import { syncProvider } from './provide.ts';
import { provideJob } from './provider-runs.ts';
import { scheduleProviders } from './schedule.ts';

export const syncWork: FeatureWork = {
  handlers: [defineJobHandler({ job: provideJob, run: (ctx, { payload }) => syncProvider(ctx, payload) })],
  schedules: { sweep: scheduleProviders },
};
