import type { Work } from '../platform/jobs/worker.ts';
import { configuredTenants } from '../platform/tenants.ts';
import { listOrganization } from './organization.ts';
import { crawlRepository } from './repository.ts';
import { startCrawl } from './start.ts';

export const crawlerWork: Work = {
  handlers: [listOrganization, crawlRepository],
  schedules: {
    async crawl(platform) {
      for (const ctx of configuredTenants(platform, 'schedule')) {
        if (ctx.config.github) await startCrawl(ctx, { audited: false });
      }
    },
  },
};
