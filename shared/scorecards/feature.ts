import type { Feature } from '../platform/feature.ts';
import { enqueueRescore } from './internal/rescore.ts';

export const feature: Feature = {
  onEntityChange: enqueueRescore,
  onFactsChange: enqueueRescore,
  parts: {
    collector: () => import('./collector.ts'),
    fileChecker: () => import('./read.ts'),
    computeScores: () => import('./score-catalog.ts'),
    syncWork: () => import('./sync-work.ts'),
  },
};
