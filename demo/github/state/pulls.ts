import { HubError, validationFailed } from '../errors.ts';
import { toPullWebhook } from '../json/webhooks.ts';
import type { NewPullRequest, Webhook } from '../types.ts';
import { commitChanges } from './branches.ts';
import { isSameEntry, toTreeChanges, type GitCommit } from './git.ts';
import type { Hub } from './hub.ts';
import { findHead, toSignature, toTimestamp, type HubPull, type HubRepo } from './model.ts';

export function openPullRequest(
  hub: Hub,
  repo: HubRepo,
  { head, base = repo.defaultBranch, title = head, body = null, draft = false }: NewPullRequest,
  author: string,
): { pull: HubPull; webhook: Webhook } {
  const [headSha, baseSha] = [findHead(repo, head), findHead(repo, base)];
  if (!headSha || !baseSha)
    throw validationFailed('PullRequest', { field: headSha ? 'base' : 'head', code: 'invalid' });
  if (repo.pulls.some((other) => other.state === 'open' && other.head === head && other.base === base)) {
    throw validationFailed('PullRequest', {
      message: `A pull request already exists for ${repo.owner}:${head}.`,
    });
  }
  if (repo.git.listBetween(baseSha, headSha).length === 0) {
    throw validationFailed('PullRequest', { message: `No commits between ${base} and ${head}` });
  }
  const pull: HubPull = {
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
    createdAt: toTimestamp(),
    closedAt: null,
    mergeSha: null,
  };
  repo.pulls.push(pull);
  hub.markChanged(repo);
  return { pull, webhook: hub.announce(toPullWebhook(hub, repo, pull, 'opened')) };
}

/** Merges go by whole files: two sides that changed one file differently conflict. */
function hasConflict({ git }: HubRepo, pull: HubPull): boolean {
  return git.diffSince(pull.baseSha, pull.headSha).some(({ path, before, after }) => {
    const onBase = git.findEntry(git.getTree(pull.baseSha), path);
    return !isSameEntry(onBase, before) && !isSameEntry(onBase, after);
  });
}

export function mergePullRequest(
  hub: Hub,
  repo: HubRepo,
  pull: HubPull,
  { by, squash = false }: { by: string; squash?: boolean },
): { commit: GitCommit; webhook: Webhook } {
  if (pull.state !== 'open' || pull.draft || hasConflict(repo, pull)) {
    throw new HubError(405, 'Pull Request is not mergeable');
  }
  Object.assign(pull, { state: 'closed', closedAt: toTimestamp() });
  const merged = commitChanges(hub, repo, toTreeChanges(repo.git.diffSince(pull.baseSha, pull.headSha)), {
    branch: pull.base,
    author: toSignature(by),
    merging: squash ? undefined : pull.headSha,
    message: squash
      ? `${pull.title} (#${pull.number})`
      : `Merge pull request #${pull.number} from ${repo.owner}/${pull.head}\n\n${pull.title}`,
  });
  pull.mergeSha = merged.commit.sha;
  hub.announce(toPullWebhook(hub, repo, pull, 'closed'));
  return merged;
}
