import type { RepositoryName } from '../../core/repository.ts';
import { ignoreMissing, UpstreamError } from '../errors.ts';
import type { GitHub } from './client.ts';
import type { TreeFile } from './tree.ts';

export interface FolderFile extends TreeFile {
  executable: boolean;
}

/** The ordinary files under a folder at a commit, as copying them needs: with their modes, and without symlinks. */
export async function fetchFolderFiles(
  { octokit }: GitHub,
  { owner, repo }: RepositoryName,
  commit: string,
  folder: string,
): Promise<FolderFile[]> {
  const tree_sha = folder === '.' ? commit : `${commit}:${folder}`;
  const found = await ignoreMissing(octokit.rest.git.getTree({ owner, repo, tree_sha, recursive: 'true' }));
  if (found?.data.truncated)
    throw new UpstreamError('refused', `${folder} has more files than GitHub can list`);
  return (found?.data.tree ?? [])
    .filter(({ mode }) => mode.startsWith('100'))
    .map(({ path, sha, size = 0, mode }) => ({ path, sha, size, executable: mode === '100755' }));
}

/** Makes a client refuse further requests once `signal` is aborted. */
export function withAbortSignal(github: GitHub, signal: AbortSignal): GitHub {
  github.octokit.hook.before('request', () => signal.throwIfAborted());
  return github;
}
