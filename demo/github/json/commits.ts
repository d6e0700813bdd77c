import { structuredPatch } from 'diff';
import { isBinary, type Commit, type Difference } from '../state/git.ts';
import type { Hub } from '../state/hub.ts';
import { nodeId, type Repository } from '../state/model.ts';
import { apiUrl, encodePath, webUrl } from './repositories.ts';

export function gitCommitJson(hub: Hub, repo: Repository, commit: Commit) {
  const link = (sha: string) => ({
    sha,
    url: `${apiUrl(hub, repo)}/git/commits/${sha}`,
    html_url: `${webUrl(hub, repo)}/commit/${sha}`,
  });
  return {
    ...link(commit.sha),
    node_id: nodeId('C', commit.sha),
    message: commit.message,
    author: commit.author,
    committer: commit.committer,
    tree: { sha: commit.tree, url: `${apiUrl(hub, repo)}/git/trees/${commit.tree}` },
    parents: commit.parents.map(link),
    verification: { verified: false, reason: 'unsigned', signature: null, payload: null, verified_at: null },
  };
}

export function commitJson(hub: Hub, repo: Repository, commit: Commit) {
  const { sha, node_id, html_url, parents, ...details } = gitCommitJson(hub, repo, commit);
  const url = `${apiUrl(hub, repo)}/commits/${sha}`;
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

export const statusOf = ({ before, after }: Difference): 'added' | 'removed' | 'modified' =>
  before ? (after ? 'modified' : 'removed') : 'added';

const LARGEST_PATCHED_FILE = 100_000;

function patchLines(repo: Repository, { path, before, after }: Difference): string[] {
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
export function changedFilesJson(hub: Hub, repo: Repository, differences: Difference[], ref: string) {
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
      const lines = previous ? [] : patchLines(repo, difference);
      const count = (sign: string) => lines.filter((line) => line.startsWith(sign)).length;
      const path = encodePath(difference.path);
      return {
        sha: (difference.after ?? difference.before)?.sha,
        filename: difference.path,
        previous_filename: previous,
        status: previous ? 'renamed' : statusOf(difference),
        additions: count('+'),
        deletions: count('-'),
        changes: count('+') + count('-'),
        patch: lines.join('\n') || undefined,
        blob_url: `${webUrl(hub, repo)}/blob/${ref}/${path}`,
        raw_url: `${webUrl(hub, repo)}/raw/${ref}/${path}`,
        contents_url: `${apiUrl(hub, repo)}/contents/${path}?ref=${ref}`,
      };
    });
}
