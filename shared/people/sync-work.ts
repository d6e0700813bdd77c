import type { FeatureWork } from '../platform/jobs/worker.ts';
import { createTenantContexts } from '../platform/tenants.ts';
import { syncDirectoryHandler } from './sync/directory-sync.ts';
import { syncListingHandler } from './sync/github-sync.ts';
import { scheduleSyncs } from './sync/jobs.ts';
import { syncPersonHandler } from './sync/person-sync.ts';

export const syncWork: FeatureWork = {
  handlers: [syncDirectoryHandler, syncPersonHandler, syncListingHandler],
  schedules: {
    async sync(platform) {
      for (const ctx of createTenantContexts(platform, 'people.schedule')) await scheduleSyncs(ctx);
    },
  },
};
