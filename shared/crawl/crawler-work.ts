import { createTenantContexts } from '../platform/context.ts';
import type { FeatureWork } from '../platform/jobs/worker.ts';
import { listOrganizationHandler } from './internal/organization.ts';
import { crawlRepositoryHandler } from './internal/repository.ts';
import { startCrawl } from './start.ts';

export const crawlerWork: FeatureWork = {
  handlers: [listOrganizationHandler, crawlRepositoryHandler],
  schedules: {
    async crawl(platform) {
      for (const ctx of createTenantContexts(platform, 'schedule')) {
        if (ctx.config.github) await startCrawl(ctx, { audited: false });
      }
    },
  },
};
