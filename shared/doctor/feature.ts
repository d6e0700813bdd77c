import type { Feature } from '../platform/feature.ts';

export const feature: Feature = {
  parts: {
    syncWork: () => import('./probes.ts'),
  },
};
