import { toPullWebhook, toPushWebhook } from '../json/webhooks.ts';
import type { FileChanges, Webhook } from '../types.ts';
import { MODE, type GitCommit, type GitSignature, type TreeChanges } from './git.ts';
import type { Hub } from './hub.ts';
import { findHead, toTimestamp, type HubRepo } from './model.ts';

/** Points a ref at a commit, or deletes it, and tells the pull requests that follow it. */
export function moveRef(
  hub: Hub,
  repo: HubRepo,
  ref: string,
  sha: string | undefined,
  pusher: string,
): Webhook {
  const before = repo.refs.get(ref);
  if (repo.refs.size === 0 && ref.startsWith('heads/')) repo.defaultBranch = ref.slice('heads/'.length);
  if (sha) repo.refs.set(ref, sha);
  else repo.refs.delete(ref);
  repo.pushedAt = toTimestamp();
  hub.markChanged(repo);
  const webhook = hub.announce(toPushWebhook(hub, repo, { ref, before, after: sha, pusher }));
  for (const pull of repo.pulls.filter(({ state }) => state === 'open')) {
    if (sha && ref === `heads/${pull.base}`) pull.baseSha = sha;
    if (ref !== `heads/${pull.head}`) continue;
    Object.assign(pull, sha ? { headSha: sha } : { state: 'closed', closedAt: toTimestamp() });
    hub.announce(toPullWebhook(hub, repo, pull, sha ? 'synchronize' : 'closed'));
  }
  return webhook;
}

export const storeFiles = (repo: HubRepo, files: FileChanges): TreeChanges =>
  new Map(
    Object.entries(files).map(([path, content]) => [
      path,
      content === null ? null : { mode: MODE.file, sha: repo.git.addBlob(content) },
    ]),
  );

interface NewCommit {
  message: string;
  author: GitSignature;
  branch?: string;
  /** A second parent. */
  merging?: string;
}

export function commitChanges(
  hub: Hub,
  repo: HubRepo,
  changes: TreeChanges,
  { message, author, branch = repo.defaultBranch, merging }: NewCommit,
): { commit: GitCommit; webhook: Webhook } {
  const parent = findHead(repo, branch) ?? findHead(repo);
  const tree = repo.git.changeTree(repo.git.getTree(parent), changes);
  const parents = [parent, merging].filter((sha) => sha !== undefined);
  const commit = repo.git.addCommit({ tree, parents, message, author, committer: author });
  return { commit, webhook: moveRef(hub, repo, `heads/${branch}`, commit.sha, author.name) };
}
