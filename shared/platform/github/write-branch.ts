import { toBatches } from '../../core/batches.ts';
import type { RepositoryName } from '../../core/repository.ts';
import { getErrorMessage, hasReason, ignoreMissing } from '../errors.ts';
import { MIB } from '../limits/units.ts';
import type { GitHub } from './client.ts';
import { ensureBranch, fetchBranchHead, fetchModes, isOvertaken, toFileMode } from './write-commit.ts';

export interface CommitAuthor {
  name: string;
  email: string;
}

/** New text, a blob that the repository has, or with a null `sha` the deletion of a file that is there. */
export type TreeChange = { path: string; content: string } | { path: string; sha: string | null };

export interface NewCommit {
  parent: string;
  message: string;
  /** Without one, it is whoever the credentials belong to. */
  author?: CommitAuthor;
  changes: TreeChange[];
}

/** GitHub times out on a very large tree request. */
const TREE_REQUEST = { count: 500, bytes: 4 * MIB };
const PROTECTION =
  /protected branch|rule violation|through a pull request|status check|not authorized to push/i;

/** Makes a commit that no branch points to yet. */
export async function createCommit(
  github: GitHub,
  { owner, repo }: RepositoryName,
  { parent, message, author, changes }: NewCommit,
): Promise<string> {
  const { git } = github.octokit.rest;
  let tree = (await git.getCommit({ owner, repo, commit_sha: parent })).data.tree.sha;
  const modes = await fetchModes(
    github,
    { owner, repo },
    tree,
    changes.map(({ path }) => path),
  );
  const getSize = (change: TreeChange) => ('content' in change ? change.content.length : 0);
  for (const batch of toBatches(changes, { ...TREE_REQUEST, getSize })) {
    const entries = batch.map(
      (change) => ({ ...change, type: 'blob', mode: toFileMode(modes.get(change.path)) }) as const,
    );
    tree = (await git.createTree({ owner, repo, base_tree: tree, tree: entries })).data.sha;
  }
  return (await git.createCommit({ owner, repo, message, author, tree, parents: [parent] })).data.sha;
}

/** Moves a branch forwards from `from`, never by force. It is `conflict` if another commit came first. */
export async function advanceBranch(
  github: GitHub,
  { owner, repo }: RepositoryName,
  { branch, from, to }: { branch: string; from: string; to: string },
): Promise<'advanced' | 'conflict' | 'protected'> {
  try {
    await github.octokit.rest.git.updateRef({ owner, repo, ref: `heads/${branch}`, sha: to, force: false });
    return 'advanced';
  } catch (error) {
    if (!hasReason(error, 'refused', 'denied')) throw error;
    if (isOvertaken(error)) return 'conflict';
    if ((await fetchBranchHead(github, { owner, repo }, branch)) !== from) return 'conflict';
    if (PROTECTION.test(getErrorMessage(error))) return 'protected';
    throw error;
  }
}

export async function createBranch(
  github: GitHub,
  { owner, repo }: RepositoryName,
  branch: string,
  sha: string,
): Promise<void> {
  await github.octokit.rest.git.createRef({ owner, repo, ref: `refs/heads/${branch}`, sha });
}

/** Starts a branch from the default one. The Git API refuses an empty repository, so that first gets one file. */
export async function startBranch(
  github: GitHub,
  { owner, repo }: RepositoryName,
  branch: string,
  first: { path: string; content: string; message: string; author?: CommitAuthor },
): Promise<void> {
  const { repos } = github.octokit.rest;
  const { default_branch } = (await repos.get({ owner, repo })).data;
  if (await ensureBranch(github, { owner, repo }, branch, default_branch)) return;
  const content = Buffer.from(first.content).toString('base64');
  await repos.createOrUpdateFileContents({ owner, repo, ...first, content });
  await ensureBranch(github, { owner, repo }, branch, default_branch);
}

export async function fetchCommitTime({ octokit }: GitHub, { owner, repo }: RepositoryName, sha: string) {
  return (await octokit.rest.git.getCommit({ owner, repo, commit_sha: sha })).data.committer.date;
}

/** Whether `earlier` is in the history of another commit, `later`. */
export async function isAncestor(
  { octokit }: GitHub,
  { owner, repo }: RepositoryName,
  earlier: string,
  later: string,
): Promise<boolean> {
  const basehead = `${earlier}...${later}`;
  const found = await ignoreMissing(
    octokit.rest.repos.compareCommitsWithBasehead({ owner, repo, basehead, per_page: 1 }),
  );
  return found?.data.status === 'ahead';
}
