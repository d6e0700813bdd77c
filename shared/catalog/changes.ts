import type { EntityDraft } from '../../schemas/entity.ts';
import type { Context } from '../platform/context.ts';
import type { Transaction } from '../platform/store/transaction.ts';

export interface EntityChange {
  id: string;
  /** Resolved, without large values. Undefined for a new or a deleted entity. */
  before: EntityDraft | undefined;
  after: EntityDraft | undefined;
  /** The scope of the source that made the change. */
  scope: string;
}

declare module '../platform/feature.ts' {
  interface Feature {
    /** Runs in the transaction of a change, after its writes, so it may only write and enqueue. */
    onEntityChange?: (ctx: Context, tx: Transaction, change: EntityChange) => void;
    /** Likewise, when something is learnt about entities that the catalog does not hold, such as where they run. */
    onFactsChange?: (ctx: Context, tx: Transaction) => void;
  }
}

export function reportEntityChange(ctx: Context, tx: Transaction, change: EntityChange): void {
  for (const { onEntityChange } of ctx.features) onEntityChange?.(ctx, tx, change);
}

export function reportFactsChange(ctx: Context, tx: Transaction): void {
  for (const { onFactsChange } of ctx.features) onFactsChange?.(ctx, tx);
}
