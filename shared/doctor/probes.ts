import { defineJobHandler } from '../platform/jobs/job.ts';
import type { FeatureWork } from '../platform/jobs/worker.ts';
import { DEFAULT_TENANT, getStore, type Platform } from '../platform/platform.ts';
import { doctorRuns, heartbeats, probeJob } from './internal/records.ts';

const probeHandler = defineJobHandler({
  job: probeJob,
  run: (ctx, { payload: { id, trip } }) =>
    ctx.store.transaction(async (tx) => {
      const found = await tx.get(doctorRuns, id);
      if (found)
        tx.put(doctorRuns, id, { ...found, arrived_at: { [trip]: ctx.clock.now(), ...found.arrived_at } });
    }),
});

const recordHeartbeat = (platform: Platform): Promise<void> =>
  getStore(platform, DEFAULT_TENANT).put(heartbeats, 'sweep', { at: platform.clock.now() });

export const syncWork: FeatureWork = { handlers: [probeHandler], schedules: { sweep: recordHeartbeat } };
