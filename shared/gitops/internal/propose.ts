// Where the branch is protected, changes wait in one pull request, and stay pending until it is merged.

import { getIsoNow } from '../../platform/clock.ts';
import { upstreamFailed } from '../../platform/errors.ts';
import { fetchTree } from '../../platform/github/tree.ts';
import { advanceBranch, createBranch } from '../../platform/github/write-branch.ts';
import { fetchBranchHead } from '../../platform/github/write-commit.ts';
import { fetchOpenPullRequest, openPullRequest } from '../../platform/github/write-pull-request.ts';
import { toShortSha } from '../history.ts';
import { commitUpdates, type GitOpsCommit } from './commit.ts';
import type { FileUpdate } from './plan-push.ts';
import { saveSession, type SyncSession } from './session.ts';
import { assertCurrent } from './stale-read.ts';

const TITLE = 'Update the catalog from Portico';
const BODY =
  'These changes were made in the portal, and are in its catalog already. Later ones are added here until this is merged.';
const UNKNOWN_SHA = '';

const getSha = ({ result }: FileUpdate) => result?.tracked.sha ?? null;

function markProposed({ ledger }: SyncSession, updates: FileUpdate[]): void {
  ledger.proposed.clear();
  for (const update of updates) ledger.proposed.set(update.path, getSha(update));
}

function saveProposal(session: SyncSession, { sha, subject, files }: GitOpsCommit): Promise<void> {
  const { ctx, state } = session;
  state.pushed_at = getIsoNow(ctx.clock);
  const message = `${subject}, in pull request #${state.proposal?.pull_request?.number}`;
  return saveSession(session, { direction: 'push', commit: sha, message, files });
}

/** Forgets a pull request that was merged or closed, and finds one that was opened but not recorded. */
export async function refreshProposal({ github, target, state, ledger }: SyncSession): Promise<void> {
  const branch = state.proposal?.branch;
  if (!branch) return;
  const open = await fetchOpenPullRequest(github, { ...target, head: branch, base: target.branch });
  state.proposal = open && { branch, pull_request: { number: open.number, url: open.url } };
  if (!open) ledger.proposed.clear();
}

/** Each pull request has a branch of its own, so none is ever reset. */
export async function openProposal(
  session: SyncSession,
  commit: GitOpsCommit,
  updates: FileUpdate[],
): Promise<void> {
  const { github, target, state } = session;
  const branch = `portico-gitops-${toShortSha(commit.sha)}`;
  state.proposal = { branch };
  state.seen_proposed = undefined;
  markProposed(session, updates);
  await saveSession(session);
  if (!(await fetchBranchHead(github, target, branch)))
    await createBranch(github, target, branch, commit.sha);
  const request = { ...target, head: branch, base: target.branch, title: TITLE, body: BODY };
  const { number, url } = await openPullRequest(github, request);
  state.proposal.pull_request = { number, url };
  await saveProposal(session, commit);
}

/** Adds what has changed since, on top of any reviewer's commits. False if the branch moved meanwhile. */
export async function updateProposal(
  session: SyncSession,
  branch: string,
  updates: FileUpdate[],
): Promise<boolean> {
  const { ctx, github, target, state, ledger } = session;
  const paths = new Set(updates.map(({ path }) => path));
  const withdrawn = [...ledger.proposed.keys()].filter((path) => !paths.has(path));
  const changed = updates.filter((update) => ledger.proposed.get(update.path) !== getSha(update));
  if (changed.length + withdrawn.length === 0) return true;

  const head = await fetchBranchHead(github, target, branch);
  if (!head) return false;
  await assertCurrent(session, head, state.seen_proposed);
  const { files } = await fetchTree(github, { owner: target.owner, name: target.repo }, head);
  const differs = (path: string, sha: string | null) => (files.get(path)?.sha ?? null) !== sha;
  const needed = changed.filter((update) => differs(update.path, getSha(update)));
  const reverts = withdrawn
    .map((path) => ({ path, sha: ledger.files.get(path)?.sha ?? null }))
    .filter(({ path, sha }) => differs(path, sha));
  const commit = needed.length + reverts.length > 0 && (await commitUpdates(session, head, needed, reverts));
  if (commit) {
    // If the answer is lost, these files may or may not have changed, and the next run must look.
    for (const { path } of [...needed, ...reverts]) ledger.proposed.set(path, UNKNOWN_SHA);
    state.seen_proposed = { commit: commit.sha, at: ctx.clock.now() };
    await saveSession(session);
  }
  const outcome = commit && (await advanceBranch(github, target, { branch, from: head, to: commit.sha }));
  if (outcome === 'protected') throw upstreamFailed(`The pull request’s branch, ${branch}, is protected too`);
  if (outcome === 'conflict') return false;
  markProposed(session, updates);
  if (commit) await saveProposal(session, commit);
  return true;
}
