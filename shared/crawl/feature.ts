import type { Feature } from '../platform/feature.ts';

export const feature: Feature = {
  parts: {
    crawlerWork: () => import('./crawler-work.ts'),
  },
};
