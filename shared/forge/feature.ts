import type { Feature } from '../platform/feature.ts';
import { enqueueCancellations } from './internal/runs/jobs.ts';

export const feature: Feature = {
  onUserDeactivated: enqueueCancellations,
  parts: {
    collector: () => import('./collector.ts'),
    searchSource: () => import('./search-source.ts'),
    fileChecker: () => import('./read.ts'),
    moldRunnerWork: () => import('./mold-runner-work.ts'),
  },
};
