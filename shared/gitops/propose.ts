// Where the branch is protected, changes wait in one pull request, and stay pending until it is merged.

import { isoNow } from '../platform/clock.ts';
import { upstreamFailed } from '../platform/errors.ts';
import { listTree } from '../platform/github/tree.ts';
import { advanceBranch, createBranch } from '../platform/github/write-branch.ts';
import { branchHead } from '../platform/github/write-commit.ts';
import { findPullRequest, openPullRequest } from '../platform/github/write-pull-request.ts';
import { commitUpdates, type MadeCommit } from './commit.ts';
import { shortSha } from './history.ts';
import type { FileUpdate } from './plan-push.ts';
import { saveSession, type Session } from './session.ts';

const TITLE = 'Update the catalog from Portico';
const BODY =
  'These changes were made in the portal, and are in its catalog already. Later ones are added here until this is merged.';
const UNKNOWN_SHA = '';

const shaOf = ({ result }: FileUpdate) => result?.tracked.sha ?? null;

function noteProposed({ ledger }: Session, updates: FileUpdate[]): void {
  ledger.proposed.clear();
  for (const update of updates) ledger.proposed.set(update.path, shaOf(update));
}

function saveProposal(session: Session, { sha, subject, files }: MadeCommit): Promise<void> {
  const { ctx, state } = session;
  state.pushed_at = isoNow(ctx.clock);
  const message = `${subject}, in pull request #${state.proposal?.pull_request?.number}`;
  return saveSession(session, { direction: 'push', commit: sha, message, files });
}

/** Forgets a pull request that was merged or closed, and finds one whose opening went unanswered. */
export async function refreshProposal({ github, target, state, ledger }: Session): Promise<void> {
  const branch = state.proposal?.branch;
  if (!branch) return;
  const open = await findPullRequest(github, { ...target, head: branch, base: target.branch });
  state.proposal = open && { branch, pull_request: { number: open.number, url: open.url } };
  if (!open) ledger.proposed.clear();
}

/** Each pull request has a branch of its own, so none is ever reset. */
export async function openProposal(
  session: Session,
  commit: MadeCommit,
  updates: FileUpdate[],
): Promise<void> {
  const { github, target, state } = session;
  const branch = `portico-gitops-${shortSha(commit.sha)}`;
  state.proposal = { branch };
  noteProposed(session, updates);
  await saveSession(session);
  if (!(await branchHead(github, target, branch))) await createBranch(github, target, branch, commit.sha);
  const request = { ...target, head: branch, base: target.branch, title: TITLE, body: BODY };
  const { number, url } = await openPullRequest(github, request);
  state.proposal.pull_request = { number, url };
  await saveProposal(session, commit);
}

/** Adds what has changed since, on top of any reviewer's commits. False if the branch moved meanwhile. */
export async function updateProposal(
  session: Session,
  branch: string,
  updates: FileUpdate[],
): Promise<boolean> {
  const { github, target, ledger } = session;
  const paths = new Set(updates.map(({ path }) => path));
  const withdrawn = [...ledger.proposed.keys()].filter((path) => !paths.has(path));
  const changed = updates.filter((update) => ledger.proposed.get(update.path) !== shaOf(update));
  if (changed.length + withdrawn.length === 0) return true;

  const head = await branchHead(github, target, branch);
  if (!head) return false;
  const { files } = await listTree(github, { owner: target.owner, name: target.repo }, head);
  const differs = (path: string, sha: string | null) => (files.get(path)?.sha ?? null) !== sha;
  const needed = changed.filter((update) => differs(update.path, shaOf(update)));
  const reverts = withdrawn
    .map((path) => ({ path, sha: ledger.files.get(path)?.sha ?? null }))
    .filter(({ path, sha }) => differs(path, sha));
  const commit = needed.length + reverts.length > 0 && (await commitUpdates(session, head, needed, reverts));
  if (commit) {
    // If the answer is lost, these files may or may not have changed, and the next run must look.
    for (const { path } of [...needed, ...reverts]) ledger.proposed.set(path, UNKNOWN_SHA);
    await saveSession(session);
  }
  const outcome = commit && (await advanceBranch(github, target, { branch, from: head, to: commit.sha }));
  if (outcome === 'protected') throw upstreamFailed(`The pull request’s branch, ${branch}, is protected too`);
  if (outcome === 'overtaken') return false;
  noteProposed(session, updates);
  if (commit) await saveProposal(session, commit);
  return true;
}
