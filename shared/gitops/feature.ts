import type { Feature } from '../platform/feature.ts';
import { onEntityChange } from './internal/on-entity-change.ts';
import { requestGitSync } from './internal/queue.ts';
import { findGitOpsTarget } from './target.ts';

export const feature: Feature = {
  onEntityChange,
  onPush(ctx, tx, { repository, ref }) {
    const target = findGitOpsTarget(ctx, repository.full_name);
    if (target && ref === `refs/heads/${target.branch}`) requestGitSync(ctx, tx, 'check');
  },
  // As manifests, its files would lock every entity against edits.
  ownsRepository: (ctx, fullName) => findGitOpsTarget(ctx, fullName) !== undefined,
  parts: {
    crawlerWork: () => import('./crawler-work.ts'),
    syncWork: () => import('./schedule.ts'),
  },
};
