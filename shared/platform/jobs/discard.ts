import { toBatches } from '../../core/batches.ts';
import type { Context } from '../context.ts';
import type { Collection } from '../store/collection.ts';
import type { Transaction } from '../store/transaction.ts';
import { enqueue } from './enqueue.ts';
import { defineJob, defineJobHandler, JobPauseError } from './job.ts';

const IDS_PER_CHECKPOINT = 400;

interface Discarded {
  collection: Pick<Collection<unknown>, 'name' | 'global'>;
  ids: string[];
}

/** Its checkpoint is the number of ids that are done. */
const discardJob = defineJob<Discarded, number>('store.discard', 'sync');

/**
 * Deletes documents that may be too large to delete in one commit. If they might not fit in `tx`, a job deletes
 * them, so their ids must never be used again. Call it after the transaction's large writes.
 */
export function discardDocuments<T>(
  ctx: Context,
  tx: Transaction,
  collection: Collection<T>,
  ids: string[],
): void {
  if (ids.length === 0) return;
  const { name, global } = collection;
  if (tx.hasRoomToDelete(ids.length)) for (const id of ids) tx.delete(collection, id);
  else enqueue(ctx, tx, discardJob, { collection: { name, global }, ids });
}

export const discardHandler = defineJobHandler({
  job: discardJob,
  async run(ctx, run) {
    const { collection, ids } = run.payload;
    let done = run.checkpoint ?? 0;
    for (const batch of toBatches(ids.slice(done), { count: IDS_PER_CHECKPOINT })) {
      if (run.isOutOfTime()) throw new JobPauseError();
      await ctx.store.deleteMany(collection, batch);
      done += batch.length;
      if (done < ids.length) await run.save(done);
    }
  },
});
