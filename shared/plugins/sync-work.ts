import { handleJob } from '../platform/jobs/job.ts';
import type { Work } from '../platform/jobs/worker.ts';
import { provide } from './provide.ts';
import { provideJob } from './provider-runs.ts';
import { scheduleProviders } from './schedule.ts';

export const syncWork: Work = {
  handlers: [handleJob({ job: provideJob, run: (ctx, { payload }) => provide(ctx, payload) })],
  schedules: { sweep: scheduleProviders },
};
