import { entityRecords } from '../../catalog/record.ts';
import { toBatches } from '../../core/batches.ts';
import { markPending, pendingChanges } from './queue.ts';
import type { SyncSession } from './session.ts';
import { digestVersion, loadPortalDraft } from './version.ts';

/** Marks as pending every entity that differs from its file, and every file whose entity is gone. */
export async function markDifferences({ ctx, ledger }: SyncSession): Promise<string[]> {
  const unmatched = new Map([...ledger.held, ...ledger.indexByEntity()]);
  const differing: string[] = [];
  for await (const record of ctx.store.scan(entityRecords)) {
    const draft = await loadPortalDraft(ctx.store, record);
    if (!draft) continue;
    const { key } = record;
    if (ledger.held.has(key) || unmatched.get(key)?.digest !== digestVersion(draft)) differing.push(key);
    unmatched.delete(key);
  }
  const keys = [...differing, ...unmatched.keys()];
  for (const batch of toBatches(keys, { count: 200 })) {
    await ctx.store.transaction(async (tx) => {
      const pending = await tx.getMany(pendingChanges, batch);
      const unmarked = batch.filter((_, at) => !pending[at]);
      markPending(ctx, tx, unmarked, 0);
    });
  }
  return keys;
}
