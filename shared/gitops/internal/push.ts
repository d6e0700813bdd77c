import { getIsoNow } from '../../platform/clock.ts';
import { upstreamFailed } from '../../platform/errors.ts';
import { advanceBranch, startBranch } from '../../platform/github/write-branch.ts';
import { commitUpdates, toAuthor, type GitOpsCommit } from './commit.ts';
import { planPush, renderFile, type FileUpdate } from './plan-push.ts';
import { openProposal, refreshProposal, updateProposal } from './propose.ts';
import { pullChanges } from './pull.ts';
import { acknowledge, pendingChanges, type PendingChange } from './queue.ts';
import { saveSession, type SyncSession } from './session.ts';

const RACE_ATTEMPTS = 5;
const OFFERS_REMEMBERED = 10;
const README =
  '# Catalog\n\nPortico keeps these files and its catalog in step, both ways. Each is `Kind/namespace/name.yaml`.\n';

/** Clears pending changes that the branch already has. Call it only if no open pull request can undo them. */
export async function acknowledgeSynced(session: SyncSession, settled: PendingChange[]): Promise<void> {
  const { ctx, ledger } = session;
  for (const { key } of settled) {
    ledger.held.delete(key);
    // An open pull request may still bring an earlier version.
    if (!session.state.proposal) ledger.offers.delete(key);
  }
  await acknowledge(ctx, pendingChanges, settled);
}

/** False if the pull request was merged meanwhile, perhaps with what these changes take back. */
async function acknowledgeIfStillOpen(session: SyncSession, settled: PendingChange[]): Promise<boolean> {
  if (settled.length === 0) return true;
  await refreshProposal(session);
  if (session.state.proposal) await acknowledgeSynced(session, settled);
  return session.state.proposal !== undefined;
}

/** Stored before anything is sent, so that a commit whose answer is lost is still known as ours. */
function recordOffers(session: SyncSession, updates: FileUpdate[]): Promise<void> {
  const { offers } = session.ledger;
  for (const { change, digest } of updates.flatMap(({ outgoing }) => outgoing)) {
    const earlier = (offers.get(change.key) ?? []).filter((each) => each !== digest);
    offers.set(change.key, [...earlier, digest].slice(-OFFERS_REMEMBERED));
  }
  return saveSession(session);
}

async function recordPush(
  session: SyncSession,
  { sha, subject, files }: GitOpsCommit,
  updates: FileUpdate[],
) {
  const { ctx, state, ledger } = session;
  for (const { path, result } of updates) {
    if (result) ledger.files.set(path, result.tracked);
    else ledger.files.delete(path);
  }
  const outgoing = updates.flatMap((update) => update.outgoing);
  for (const { change, draft } of outgoing) {
    ledger.offers.delete(change.key);
    ledger.held.delete(change.key);
    if (!draft) ledger.restored.delete(change.key);
  }
  const now = getIsoNow(ctx.clock);
  Object.assign(state, {
    commit: sha,
    commit_at: now,
    pushed_at: now,
    seen: { commit: sha, at: ctx.clock.now() },
  });
  await saveSession(session, { direction: 'push', commit: sha, message: subject, files });
  await acknowledge(
    ctx,
    pendingChanges,
    outgoing.map(({ change }) => change),
  );
}

/** False if the branch has moved since the last pull. */
async function tryPush(session: SyncSession, keys: string[]): Promise<boolean> {
  const { github, target, state } = session;
  await refreshProposal(session);
  const { settled, byPath } = await planPush(session, keys);
  if (!state.proposal) await acknowledgeSynced(session, settled);
  const updates = await Promise.all(
    [...byPath].map(([path, outgoing]) => renderFile(session, path, outgoing)),
  );
  if (updates.length > 0) await recordOffers(session, updates);
  if (state.proposal)
    return (
      (await updateProposal(session, state.proposal.branch, updates)) &&
      acknowledgeIfStillOpen(session, settled)
    );
  if (updates.length === 0) return true;

  const { branch, prefix } = target;
  if (!state.commit) {
    const first = { path: `${prefix}README.md`, content: README, message: 'portico: start the catalog' };
    await startBranch(github, target, branch, { ...first, author: toAuthor(session) });
    return false;
  }
  const commit = await commitUpdates(session, state.commit, updates);
  const outcome = await advanceBranch(github, target, { branch, from: state.commit, to: commit.sha });
  if (outcome === 'advanced') await recordPush(session, commit, updates);
  if (outcome === 'protected') await openProposal(session, commit, updates);
  return outcome !== 'conflict';
}

/** Commits the pending changes to `keys`. Call it after a pull. If the branch moves, it pulls and retries. */
export async function pushChanges(session: SyncSession, keys: string[]): Promise<void> {
  for (let attempt = 1; !(await tryPush(session, keys)); attempt++) {
    if (attempt === RACE_ATTEMPTS) throw upstreamFailed('Other commits kept reaching the branch first');
    await pullChanges(session, { byHand: false, deletions: 'guard' });
  }
}
