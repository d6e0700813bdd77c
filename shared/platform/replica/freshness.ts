import type { Context } from '../context.ts';
import { SECOND } from '../limits/units.ts';
import type { Transaction } from '../store/transaction.ts';
import { createEmptyHead, heads } from './log.ts';

const REVALIDATE_MS = SECOND;

interface Check {
  at: number;
  total?: Promise<number>;
}

const getLastCheck = (ctx: Context) => ctx.memoize<Check>(getLastCheck, () => ({ at: 0 }));

/**
 * A number that rises whenever any replica of the tenant changes. Versions only rise, so their sum tells
 * in one read whether anything did. It is asked for at most once a second.
 */
export function loadChangeTotal(ctx: Context): Promise<number> {
  const check = getLastCheck(ctx);
  const now = ctx.clock.now();
  if (!check.total || Math.abs(now - check.at) >= REVALIDATE_MS) {
    check.at = now;
    check.total = ctx.store.sum(heads, 'version');
    check.total.catch(() => expireReplicas(ctx));
  }
  return check.total;
}

/** Makes the next read of any replica look at the store, as it must once this instance knows of a write. */
export function expireReplicas(ctx: Context): void {
  getLastCheck(ctx).total = undefined;
}

/** Tells other instances that cached data outside any replica has changed. `name` must not be a shard's id. */
export function raiseChangeTotal(ctx: Context, tx: Transaction, name: string): void {
  tx.afterCommit(() => expireReplicas(ctx));
  tx.gather(
    `head ${name}`,
    () => undefined,
    async (finishing) => {
      const head = (await finishing.get(heads, name)) ?? createEmptyHead();
      finishing.put(heads, name, { ...head, version: head.version + 1 });
    },
  );
}
