import { handleJob } from '../platform/jobs/job.ts';
import type { Work } from '../platform/jobs/worker.ts';
import { DEFAULT_TENANT, storeOf, type Platform } from '../platform/platform.ts';
import { examinations, heartbeats, tripJob } from './records.ts';

const tripHandler = handleJob({
  job: tripJob,
  run: (ctx, { payload: { id, trip } }) =>
    ctx.store.transaction(async (tx) => {
      const found = await tx.get(examinations, id);
      if (found)
        tx.put(examinations, id, { ...found, arrived_at: { [trip]: ctx.clock.now(), ...found.arrived_at } });
    }),
});

const recordHeartbeat = (platform: Platform): Promise<void> =>
  storeOf(platform, DEFAULT_TENANT).put(heartbeats, 'sweep', { at: platform.clock.now() });

export const syncWork: Work = { handlers: [tripHandler], schedules: { sweep: recordHeartbeat } };
