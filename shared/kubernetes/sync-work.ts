import { createTenantContexts } from '../platform/context.ts';
import { defineJobHandler } from '../platform/jobs/job.ts';
import type { FeatureWork } from '../platform/jobs/worker.ts';
import { watchCluster } from './clusters.ts';
import { loadClusters } from './internal/cluster-record.ts';
import { requestClusterSync, syncJob, watchClusterJob } from './internal/jobs.ts';
import { syncKubernetes } from './internal/sync.ts';

export const syncWork: FeatureWork = {
  handlers: [
    defineJobHandler({ job: syncJob, run: syncKubernetes }),
    defineJobHandler({ job: watchClusterJob, run: (ctx, { payload }) => watchCluster(ctx, payload.cluster) }),
  ],
  schedules: {
    // Merges workloads with entities that came by the API or a plugin, of which no crawl tells.
    async sync(platform) {
      for (const ctx of createTenantContexts(platform, syncJob.name)) {
        if ((await loadClusters(ctx)).size > 0)
          await ctx.store.transaction((tx) => requestClusterSync(ctx, tx));
      }
    },
  },
};
