import type { Feature } from '../platform/feature.ts';
import { onEntityChange } from './on-entity-change.ts';
import { wishFor } from './queue.ts';
import { targetIn } from './target.ts';

export const feature: Feature = {
  onEntityChange,
  onPush(ctx, tx, { repository, ref }) {
    const target = targetIn(ctx, repository.full_name);
    if (target && ref === `refs/heads/${target.branch}`) wishFor(ctx, tx, 'check');
  },
  // As manifests, its files would lock every entity against edits.
  ownsRepository: (ctx, fullName) => targetIn(ctx, fullName) !== undefined,
  parts: {
    crawlerWork: () => import('./crawler-work.ts'),
    syncWork: () => import('./schedule.ts'),
  },
};
