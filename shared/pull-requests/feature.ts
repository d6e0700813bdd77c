import type { Feature } from '../platform/feature.ts';
import { onCheckRequest, onPullRequest } from './internal/on-pull-request.ts';

export const feature: Feature = {
  onPullRequest,
  onCheckRequest,
  parts: {
    crawlerWork: () => import('./check.ts'),
  },
};
