import { randomInt } from 'node:crypto';
import type { GitOpsHistoryEntry } from '../../schemas/gitops.ts';
import { getIsoNow } from '../platform/clock.ts';
import type { Context } from '../platform/context.ts';
import { gitopsLimits } from '../platform/limits/gitops.ts';
import { defineCollection } from '../platform/store/collection.ts';
import type { Transaction } from '../platform/store/transaction.ts';

const history = defineCollection<GitOpsHistoryEntry>()({
  name: 'gitops_history',
  fields: ({ id }) => ({ position: id }),
  queries: { recent: { orderBy: 'position', descending: true } },
  expiresAt: ({ timestamp }) => Date.parse(timestamp) + gitopsLimits.historyRetentionMs,
});

export type HistoryEvent = Pick<GitOpsHistoryEntry, 'direction' | 'message'> & Partial<GitOpsHistoryEntry>;

export const toShortSha = (sha = ''): string => sha.slice(0, 12);

/** Orders the entries of one millisecond. */
let sequence = randomInt(1e8);

export function addToHistory(ctx: Context, tx: Transaction, event: HistoryEvent): void {
  const id = `${ctx.clock.now()}${String(sequence++).padStart(9, '0')}`;
  const { direction, commit, message, files = 0, error = '', conflict } = event;
  const timestamp = getIsoNow(ctx.clock);
  tx.put(history, id, {
    id,
    timestamp,
    direction,
    commit: toShortSha(commit),
    message,
    files,
    error,
    conflict,
  });
}

/** Newest first. */
export const listHistory = async (ctx: Context, paging: { offset: number; limit: number }) =>
  (await ctx.store.query(history, 'recent', paging)).items;
