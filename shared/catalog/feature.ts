import type { Feature } from '../platform/feature.ts';

export const feature: Feature = {
  parts: {
    searchSource: () => import('./search-source.ts'),
  },
};
