import type { GitOpsSettings } from '../../../schemas/config/gitops.ts';
import type { GitOpsHistoryEntry } from '../../../schemas/gitops.ts';
import type { Context } from '../../platform/context.ts';
import { getErrorMessage } from '../../platform/errors.ts';
import { JobPauseError } from '../../platform/jobs/job.ts';
import { gitopsLimits } from '../../platform/limits/gitops.ts';
import { handOverRestored } from '../copies.ts';
import { addToHistory } from '../history.ts';
import { toTarget } from '../target.ts';
import { markDifferences } from './full-sync.ts';
import { planPush } from './plan-push.ts';
import { refreshProposal } from './propose.ts';
import { pullChanges } from './pull.ts';
import { acknowledgeSynced, pushChanges } from './push.ts';
import {
  acknowledge,
  loadSyncRequests,
  pendingChanges,
  syncRequests,
  type GitOpsRequest,
  type PendingChange,
} from './queue.ts';
import { openSession, saveSession, type SyncSession } from './session.ts';
import { StaleReadError } from './stale-read.ts';
import { loadSyncState, syncStates, toTargetId } from './state.ts';

/** When to commit: once every request has stopped making changes, or the longest wait has passed. */
async function loadCommitTime(ctx: Context, settings: GitOpsSettings, pending: PendingChange[]) {
  const inOrder = pending.toSorted((a, b) => a.at - b.at);
  const lastOfEach = new Map(inOrder.map(({ trace_id, quiet_at }) => [trace_id, quiet_at]));
  const quiet = [...lastOfEach.values()].reduce((latest, at) => Math.max(latest, at), 0);
  if (quiet <= ctx.clock.now()) return quiet;
  return Math.min(quiet, (await ensureWaitStart(ctx, settings)) + gitopsLimits.longestWaitMs);
}

/** Kept in the state, since a stream of edits to one entity leaves only its latest time in the queue. */
async function ensureWaitStart(ctx: Context, settings: GitOpsSettings): Promise<number> {
  const state = await loadSyncState(ctx, settings);
  if (state.waiting_since !== undefined) return state.waiting_since;
  const now = ctx.clock.now();
  await ctx.store.put(syncStates, toTargetId(toTarget(settings)), { ...state, waiting_since: now });
  return now;
}

async function sync(
  session: SyncSession,
  asked: Set<GitOpsRequest>,
  pending: PendingChange[],
  mayPush: boolean,
) {
  const { ctx, state, ledger } = session;
  const isFull = asked.has('full-sync');
  const keys = pending.map(({ key }) => key);
  const pushes = isFull || (mayPush && keys.length > 0);
  await handOverRestored(ctx, ledger);
  if (pushes || asked.size > 0 || state.failure) {
    // A full sync is the way to get lost files back, so it must not first delete their entities.
    const deletions = asked.has('confirm-deletions') ? 'confirm' : isFull ? 'hold' : 'guard';
    await pullChanges(session, { byHand: asked.has('pull') || deletions !== 'guard', deletions });
  }
  const pushedAt = state.pushed_at;
  if (pushes || (mayPush && state.proposal)) {
    await pushChanges(session, [...new Set([...keys, ...(isFull ? await markDifferences(session) : [])])]);
  } else if (state.proposal) {
    await refreshProposal(session);
    if (!state.proposal) await acknowledgeSynced(session, (await planPush(session, keys)).settled);
  }
  state.failure = undefined;
  if (mayPush) state.waiting_since = undefined;
  const nothingToDo = { direction: 'push', commit: state.commit, message: 'Full sync: no changes' } as const;
  await saveSession(session, isFull && state.pushed_at === pushedAt ? nothingToDo : undefined);
}

/** The same failure is put in the history once, however often it is tried again. */
export function recordFailure(
  ctx: Context,
  settings: GitOpsSettings,
  failure: string,
  direction: GitOpsHistoryEntry['direction'],
): Promise<void> {
  const id = toTargetId(toTarget(settings));
  return ctx.store.transaction(async (tx) => {
    const state = await tx.get(syncStates, id);
    if (state?.failure === failure) return;
    tx.put(syncStates, id, { ...state, failure });
    addToHistory(ctx, tx, { direction, message: `The ${direction} failed`, error: failure });
  });
}

/** Does all that is waiting: a pull, then a push. */
export async function runGitOps(ctx: Context, settings: GitOpsSettings): Promise<void> {
  const [open, pending] = await Promise.all([loadSyncRequests(ctx), ctx.store.list(pendingChanges, 'all')]);
  const asked = new Set(open.map(({ key }) => key));
  const commitAt = settings.auto_push ? await loadCommitTime(ctx, settings, pending) : 0;
  const isEarly = commitAt > ctx.clock.now() && !asked.has('full-sync');
  if (!isEarly || asked.size > 0) {
    const mayPush = settings.auto_push && !isEarly;
    try {
      await sync(await openSession(ctx, settings), asked, pending, mayPush);
    } catch (error) {
      if (error instanceof StaleReadError) throw error;
      const isPush = asked.has('full-sync') || (mayPush && pending.length > 0);
      await recordFailure(ctx, settings, getErrorMessage(error), isPush ? 'push' : 'pull');
      throw error;
    }
    await acknowledge(ctx, syncRequests, open);
  }
  // The last batch of a large apply shortens the wait, so it is looked at again soon.
  if (isEarly)
    throw new JobPauseError(
      Math.min(commitAt, ctx.clock.now() + gitopsLimits.quietMs),
      'More changes are coming',
    );
}
