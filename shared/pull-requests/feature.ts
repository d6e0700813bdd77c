import type { Feature } from '../platform/feature.ts';
import { onPullRequest } from './internal/on-pull-request.ts';

export const feature: Feature = {
  onPullRequest,
  parts: {
    crawlerWork: () => import('./check.ts'),
  },
};
