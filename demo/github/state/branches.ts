import { pullRequestWebhook, pushWebhook } from '../json/webhooks.ts';
import type { FileChanges, Webhook } from '../types.ts';
import { MODE, type Commit, type Signature, type TreeChanges } from './git.ts';
import type { Hub } from './hub.ts';
import { headOf, timestamp, type Repository } from './model.ts';

/** Points a ref at a commit, or deletes it, and tells the pull requests that follow it. */
export function moveRef(
  hub: Hub,
  repo: Repository,
  ref: string,
  sha: string | undefined,
  pusher: string,
): Webhook {
  const before = repo.refs.get(ref);
  if (repo.refs.size === 0 && ref.startsWith('heads/')) repo.defaultBranch = ref.slice('heads/'.length);
  if (sha) repo.refs.set(ref, sha);
  else repo.refs.delete(ref);
  repo.pushedAt = timestamp();
  hub.changed(repo);
  const webhook = hub.announce(pushWebhook(hub, repo, { ref, before, after: sha, pusher }));
  for (const pull of repo.pulls.filter(({ state }) => state === 'open')) {
    if (sha && ref === `heads/${pull.base}`) pull.baseSha = sha;
    if (ref !== `heads/${pull.head}`) continue;
    Object.assign(pull, sha ? { headSha: sha } : { state: 'closed', closedAt: timestamp() });
    hub.announce(pullRequestWebhook(hub, repo, pull, sha ? 'synchronize' : 'closed'));
  }
  return webhook;
}

export const storeFiles = (repo: Repository, files: FileChanges): TreeChanges =>
  new Map(
    Object.entries(files).map(([path, content]) => [
      path,
      content === null ? null : { mode: MODE.file, sha: repo.git.addBlob(content) },
    ]),
  );

interface NewCommit {
  message: string;
  author: Signature;
  branch?: string;
  /** A second parent. */
  merging?: string;
}

export function commitChanges(
  hub: Hub,
  repo: Repository,
  changes: TreeChanges,
  { message, author, branch = repo.defaultBranch, merging }: NewCommit,
): { commit: Commit; webhook: Webhook } {
  const parent = headOf(repo, branch) ?? headOf(repo);
  const tree = repo.git.changeTree(repo.git.treeOf(parent), changes);
  const parents = [parent, merging].filter((sha) => sha !== undefined);
  const commit = repo.git.addCommit({ tree, parents, message, author, committer: author });
  return { commit, webhook: moveRef(hub, repo, `heads/${branch}`, commit.sha, author.name) };
}
