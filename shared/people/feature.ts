import type { Feature } from '../platform/feature.ts';

export const feature: Feature = {
  parts: {
    searchSource: () => import('./search-source.ts'),
    fetchDirectoryGroups: () => import('./directory-groups.ts'),
    isDirectoryGroup: () => import('./records.ts'),
    syncWork: () => import('./sync-work.ts'),
  },
};
