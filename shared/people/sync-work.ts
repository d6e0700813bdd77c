import { createTenantContexts } from '../platform/context.ts';
import type { FeatureWork } from '../platform/jobs/worker.ts';
import { syncDirectoryHandler } from './internal/sync/directory-sync.ts';
import { syncListingHandler } from './internal/sync/github-sync.ts';
import { syncPersonHandler } from './internal/sync/person-sync.ts';
import { scheduleSyncs } from './sync-jobs.ts';

export const syncWork: FeatureWork = {
  handlers: [syncDirectoryHandler, syncPersonHandler, syncListingHandler],
  schedules: {
    async sync(platform) {
      for (const ctx of createTenantContexts(platform, 'people.schedule')) await scheduleSyncs(ctx);
    },
  },
};
