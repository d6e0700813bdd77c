import { API_SCOPE } from '../../catalog/claim.ts';
import { toEntityKey } from '../../core/reference.ts';
import type { Feature } from '../../platform/feature.ts';
import { gitopsLimits } from '../../platform/limits/gitops.ts';
import { enqueueGitOps, gitopsJob, markPending, pendingChanges } from './queue.ts';

/** A transaction of many changes is likely one of several, and on a busy machine the next is slow to come. */
function getQuietMs(changes: number): number {
  const { quietMs, fullBatch, quietAfterFullBatchMs, quietPerChangeMs } = gitopsLimits;
  return changes >= fullBatch ? quietAfterFullBatchMs : quietMs + changes * quietPerChangeMs;
}

/** Marks entities changed through the API as pending. What a pull changes is in Git already. */
export const onEntityChange: Feature['onEntityChange'] = (ctx, tx, { scope, before, after }) => {
  const { config, actor } = ctx;
  if (!config.gitops || scope !== API_SCOPE || (actor.type === 'system' && actor.id === gitopsJob.name))
    return;
  const keys = tx.gather(
    pendingChanges,
    () => new Set<string>(),
    (finishing, all) => Promise.resolve(markPending(ctx, finishing, all, getQuietMs(all.size))),
  );
  for (const draft of [before, after]) if (draft) keys.add(toEntityKey(draft));
  if (config.gitops.auto_push) enqueueGitOps(ctx, tx, gitopsLimits.quietMs);
};
