import { hasReason } from '../errors.ts';
import { crawlLimits } from '../limits/crawl.ts';
import type { GitHub } from './client.ts';

export interface TreeFile {
  path: string;
  /** The blob's SHA: the same content has the same one. */
  sha: string;
  size: number;
}

export interface RepositoryTree {
  /** Ordinary files by path. Symlinks and submodules are left out, so that nobody follows one. */
  files: Map<string, TreeFile>;
  /** When false, a file that is not listed may still exist. */
  complete: boolean;
}

const SYMLINK_MODE = '120000';

/** Every file of a commit. A tree too large for one answer is listed folder by folder. */
export async function fetchTree(
  { octokit }: GitHub,
  { owner, name: repo }: { owner: string; name: string },
  commit: string,
): Promise<RepositoryTree> {
  const tree: RepositoryTree = { files: new Map(), complete: true };
  let requests = 0;

  async function list(prefix: string, tree_sha: string, recursive?: 'true') {
    requests++;
    const { data } = await octokit.rest.git.getTree({ owner, repo, tree_sha, recursive });
    for (const { type, mode, path, sha, size = 0 } of data.tree) {
      if (type === 'blob' && mode !== SYMLINK_MODE)
        tree.files.set(prefix + path, { path: prefix + path, sha, size });
    }
    return data;
  }

  const folders = [{ prefix: '', sha: commit }];
  try {
    for (const { prefix, sha } of folders) {
      if (requests >= crawlLimits.treeRequests) return { ...tree, complete: false };
      if (!(await list(prefix, sha, 'true')).truncated) continue;
      const level = await list(prefix, sha);
      if (level.truncated) tree.complete = false;
      for (const entry of level.tree) {
        if (entry.type === 'tree') folders.push({ prefix: `${prefix}${entry.path}/`, sha: entry.sha });
      }
    }
  } catch (error) {
    if (!hasReason(error, 'empty')) throw error;
    // It had a commit a moment ago, so GitHub is still creating it, and its files are not known yet.
    tree.complete = false;
  }
  return tree;
}
