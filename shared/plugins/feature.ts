import type { Feature } from '../platform/feature.ts';
import { deleteProviderRuns } from './internal/provider-runs.ts';

export const feature: Feature = {
  onPurge: deleteProviderRuns,
  parts: {
    loadMoldActions: () => import('./actions.ts'),
    syncWork: () => import('./sync-work.ts'),
  },
};
