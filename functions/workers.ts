import type { Feature } from '../shared/platform/feature.ts';
import type { Work } from '../shared/platform/jobs/worker.ts';
import type { Topic } from '../shared/platform/queue/queue.ts';

export const loadWork: Record<Topic, (features: readonly Feature[]) => Promise<Work[]>> = {
  crawler: async (features) => (await import('./crawler/index.ts')).loadWork(features),
  'mold-runner': async (features) => (await import('./mold-runner/index.ts')).loadWork(features),
  sync: async (features) => (await import('./sync/index.ts')).loadWork(features),
};
