import { entityRecords } from '../catalog/record.ts';
import { batches } from '../core/batches.ts';
import { markPending, pendingChanges } from './queue.ts';
import type { Session } from './session.ts';
import { portalVersion, versionDigest } from './version.ts';

/** Marks as pending every entity that differs from its file, and every file whose entity is gone. */
export async function markDifferences({ ctx, ledger }: Session): Promise<string[]> {
  const unmatched = new Map([...ledger.held, ...ledger.holdings()]);
  const differing: string[] = [];
  for await (const record of ctx.store.scan(entityRecords)) {
    const draft = await portalVersion(ctx.store, record);
    if (!draft) continue;
    const { key } = record;
    if (ledger.held.has(key) || unmatched.get(key)?.digest !== versionDigest(draft)) differing.push(key);
    unmatched.delete(key);
  }
  const keys = [...differing, ...unmatched.keys()];
  for (const batch of batches(keys, { count: 200 })) {
    await ctx.store.transaction(async (tx) => {
      const pending = await tx.getMany(pendingChanges, batch);
      const unmarked = batch.filter((_, at) => !pending[at]);
      markPending(ctx, tx, unmarked, 0);
    });
  }
  return keys;
}
