import type { Feature } from '../platform/feature.ts';
import { requestClusterSync } from './internal/jobs.ts';

export const feature: Feature = {
  onEnvironmentsChange: requestClusterSync,
  parts: {
    collector: () => import('./collector.ts'),
    assertEnvironmentUnused: () => import('./clusters.ts'),
    crawlerWork: () => import('./crawler-work.ts'),
    syncWork: () => import('./sync-work.ts'),
  },
};
