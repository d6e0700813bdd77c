import { handleJob } from '../platform/jobs/job.ts';
import type { Work } from '../platform/jobs/worker.ts';
import { configuredTenants } from '../platform/tenants.ts';
import { clustersOf } from './cluster-record.ts';
import { watchCluster } from './clusters.ts';
import { requestSync, syncJob, watchClusterJob } from './jobs.ts';
import { syncKubernetes } from './sync.ts';

export const syncWork: Work = {
  handlers: [
    handleJob({ job: syncJob, run: syncKubernetes }),
    handleJob({ job: watchClusterJob, run: (ctx, { payload }) => watchCluster(ctx, payload.cluster) }),
  ],
  schedules: {
    // Merges workloads with entities that came by the API or a plugin, of which no crawl tells.
    async sync(platform) {
      for (const ctx of configuredTenants(platform, syncJob.name)) {
        if ((await clustersOf(ctx)).size > 0) await ctx.store.transaction((tx) => requestSync(ctx, tx));
      }
    },
  },
};
