import type { Feature } from '../platform/feature.ts';
import { rescore } from './rescore.ts';

export const feature: Feature = {
  onEntityChange: rescore,
  onFactsChange: rescore,
  parts: {
    collector: () => import('./collector.ts'),
    fileChecker: () => import('./read.ts'),
    computeScores: () => import('./score-catalog.ts'),
    syncWork: () => import('./sync-work.ts'),
  },
};
