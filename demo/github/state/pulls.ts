import { GitHubError, validationFailed } from '../errors.ts';
import { pullRequestWebhook } from '../json/webhooks.ts';
import type { NewPullRequest, Webhook } from '../types.ts';
import { commitChanges } from './branches.ts';
import { changesOf, sameEntry, type Commit } from './git.ts';
import type { Hub } from './hub.ts';
import { headOf, signatureOf, timestamp, type PullRequest, type Repository } from './model.ts';

export function openPullRequest(
  hub: Hub,
  repo: Repository,
  { head, base = repo.defaultBranch, title = head, body = null, draft = false }: NewPullRequest,
  author: string,
): { pull: PullRequest; webhook: Webhook } {
  const [headSha, baseSha] = [headOf(repo, head), headOf(repo, base)];
  if (!headSha || !baseSha)
    throw validationFailed('PullRequest', { field: headSha ? 'base' : 'head', code: 'invalid' });
  if (repo.pulls.some((other) => other.state === 'open' && other.head === head && other.base === base)) {
    throw validationFailed('PullRequest', {
      message: `A pull request already exists for ${repo.owner}:${head}.`,
    });
  }
  if (repo.git.between(baseSha, headSha).length === 0) {
    throw validationFailed('PullRequest', { message: `No commits between ${base} and ${head}` });
  }
  const pull: PullRequest = {
    number: repo.pulls.length + 1,
    state: 'open',
    title,
    body,
    draft,
    author,
    head,
    headSha,
    base,
    baseSha,
    labels: [],
    reviewers: [],
    createdAt: timestamp(),
    closedAt: null,
    mergeSha: null,
  };
  repo.pulls.push(pull);
  hub.changed(repo);
  return { pull, webhook: hub.announce(pullRequestWebhook(hub, repo, pull, 'opened')) };
}

/** Merges go by whole files: two sides that changed one file differently conflict. */
function hasConflict({ git }: Repository, pull: PullRequest): boolean {
  return git.changedSince(pull.baseSha, pull.headSha).some(({ path, before, after }) => {
    const onBase = git.entryAt(git.treeOf(pull.baseSha), path);
    return !sameEntry(onBase, before) && !sameEntry(onBase, after);
  });
}

export function mergePullRequest(
  hub: Hub,
  repo: Repository,
  pull: PullRequest,
  { by, squash = false }: { by: string; squash?: boolean },
): { commit: Commit; webhook: Webhook } {
  if (pull.state !== 'open' || pull.draft || hasConflict(repo, pull)) {
    throw new GitHubError(405, 'Pull Request is not mergeable');
  }
  Object.assign(pull, { state: 'closed', closedAt: timestamp() });
  const merged = commitChanges(hub, repo, changesOf(repo.git.changedSince(pull.baseSha, pull.headSha)), {
    branch: pull.base,
    author: signatureOf(by),
    merging: squash ? undefined : pull.headSha,
    message: squash
      ? `${pull.title} (#${pull.number})`
      : `Merge pull request #${pull.number} from ${repo.owner}/${pull.head}\n\n${pull.title}`,
  });
  pull.mergeSha = merged.commit.sha;
  hub.announce(pullRequestWebhook(hub, repo, pull, 'closed'));
  return merged;
}
