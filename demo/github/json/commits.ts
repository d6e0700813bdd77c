import { structuredPatch } from 'diff';
import { isBinary, type FileDiff, type GitCommit } from '../state/git.ts';
import type { Hub } from '../state/hub.ts';
import { toNodeId, type HubRepo } from '../state/model.ts';
import { encodePath, toApiUrl, toWebUrl } from './repositories.ts';

export function toGitCommitJson(hub: Hub, repo: HubRepo, commit: GitCommit) {
  const toLink = (sha: string) => ({
    sha,
    url: `${toApiUrl(hub, repo)}/git/commits/${sha}`,
    html_url: `${toWebUrl(hub, repo)}/commit/${sha}`,
  });
  return {
    ...toLink(commit.sha),
    node_id: toNodeId('C', commit.sha),
    message: commit.message,
    author: commit.author,
    committer: commit.committer,
    tree: { sha: commit.tree, url: `${toApiUrl(hub, repo)}/git/trees/${commit.tree}` },
    parents: commit.parents.map(toLink),
    verification: { verified: false, reason: 'unsigned', signature: null, payload: null, verified_at: null },
  };
}

export function toCommitJson(hub: Hub, repo: HubRepo, commit: GitCommit) {
  const { sha, node_id, html_url, parents, ...details } = toGitCommitJson(hub, repo, commit);
  const url = `${toApiUrl(hub, repo)}/commits/${sha}`;
  return {
    sha,
    node_id,
    url,
    html_url,
    comments_url: `${url}/comments`,
    commit: { ...details, comment_count: 0 },
    author: null,
    committer: null,
    parents,
  };
}

export const getFileStatus = ({ before, after }: FileDiff): 'added' | 'removed' | 'modified' =>
  before ? (after ? 'modified' : 'removed') : 'added';

const LARGEST_PATCHED_FILE = 100_000;

function toPatchLines(repo: HubRepo, { path, before, after }: FileDiff): string[] {
  const [old, current] = [repo.git.content(before?.sha ?? ''), repo.git.content(after?.sha ?? '')];
  if ([old, current].some((content) => isBinary(content) || content.length > LARGEST_PATCHED_FILE)) return [];
  return structuredPatch(path, path, old.toString(), current.toString(), '', '', {
    context: 3,
  }).hunks.flatMap((hunk) => [
    `@@ -${hunk.oldStart},${hunk.oldLines} +${hunk.newStart},${hunk.newLines} @@`,
    ...hunk.lines,
  ]);
}

/** A file that moved unchanged is one entry, `renamed`, and its old path appears only in `previous_filename`. */
export function toFilesJson(hub: Hub, repo: HubRepo, differences: FileDiff[], ref: string) {
  const removed = new Map(
    differences.flatMap(({ path, before, after }) => (before && !after ? [[before.sha, path]] : [])),
  );
  const movedFrom = new Map<string, string>();
  for (const { path, before, after } of differences) {
    const source = after && !before ? removed.get(after.sha) : undefined;
    if (source !== undefined && removed.delete(after?.sha ?? '')) movedFrom.set(path, source);
  }
  const sources = new Set(movedFrom.values());
  return differences
    .filter(({ path }) => !sources.has(path))
    .map((difference) => {
      const previous = movedFrom.get(difference.path);
      const lines = previous ? [] : toPatchLines(repo, difference);
      const count = (sign: string) => lines.filter((line) => line.startsWith(sign)).length;
      const path = encodePath(difference.path);
      return {
        sha: (difference.after ?? difference.before)?.sha,
        filename: difference.path,
        previous_filename: previous,
        status: previous ? 'renamed' : getFileStatus(difference),
        additions: count('+'),
        deletions: count('-'),
        changes: count('+') + count('-'),
        patch: lines.join('\n') || undefined,
        blob_url: `${toWebUrl(hub, repo)}/blob/${ref}/${path}`,
        raw_url: `${toWebUrl(hub, repo)}/raw/${ref}/${path}`,
        contents_url: `${toApiUrl(hub, repo)}/contents/${path}?ref=${ref}`,
      };
    });
}
