import type { Feature } from '../shared/platform/feature.ts';
import type { FeatureWork } from '../shared/platform/jobs/worker.ts';
import type { QueueTopic } from '../shared/platform/queue/queue.ts';

export const loadWork: Record<QueueTopic, (features: readonly Feature[]) => Promise<FeatureWork[]>> = {
  crawler: async (features) => (await import('./crawler/index.ts')).loadWork(features),
  'mold-runner': async (features) => (await import('./mold-runner/index.ts')).loadWork(features),
  sync: async (features) => (await import('./sync/index.ts')).loadWork(features),
};
