import type { Feature } from '../platform/feature.ts';

export const feature: Feature = {
  parts: {
    collector: () => import('./collector.ts'),
    searchSource: () => import('./search-source.ts'),
  },
};
