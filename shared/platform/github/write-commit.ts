import { isUtf8 } from 'node:buffer';
import pMap from 'p-map';
import type { RepositoryName } from '../../core/repository.ts';
import { getErrorMessage, hasReason, ignoreMissing, UpstreamError } from '../errors.ts';
import { MIB } from '../limits/units.ts';
import type { GitHub } from './client.ts';
import { toBlobSha, uploadBlobs, type UploadProgress } from './write-blobs.ts';

export interface FileChange {
  path: string;
  /** Null deletes the file, if it is there. */
  content: string | Uint8Array | null;
  executable?: boolean;
}

export interface CommitRequest extends RepositoryName {
  branch: string;
  /** The branch from which `branch` starts, if it does not exist yet. */
  from?: string;
  message: string;
  changes: FileChange[];
  uploads?: UploadProgress;
}

export interface CommitResult {
  sha: string;
  /** False when the branch already had these files, and nothing was committed. */
  changed: boolean;
}

const RACE_ATTEMPTS = 3;
const INLINE_BYTES = MIB;
/** GitHub's Git API refuses an empty repository, so a file is put there first, which the next commit deletes. */
const SEED_MESSAGE = 'Prepare the empty repository for its first commit';
/** None of the real files, since a workflow that arrived alone would run without the rest. */
const SEED = { path: '.portico-seed', content: 'The next commit deletes this file.\n' };

export async function fetchBranchHead({ octokit }: GitHub, { owner, repo }: RepositoryName, branch: string) {
  const found = await ignoreMissing(octokit.rest.git.getRef({ owner, repo, ref: `heads/${branch}` }));
  return found?.data.object.sha;
}

/** The head of `branch`, which is started at the head of `from` if absent. Undefined if neither exists. */
export async function ensureBranch(
  github: GitHub,
  { owner, repo }: RepositoryName,
  branch: string,
  from: string,
) {
  const existing = await fetchBranchHead(github, { owner, repo }, branch);
  if (existing ?? branch === from) return existing;
  const sha = await fetchBranchHead(github, { owner, repo }, from);
  if (!sha) return undefined;
  try {
    await github.octokit.rest.git.createRef({ owner, repo, ref: `refs/heads/${branch}`, sha });
    return sha;
  } catch (error) {
    const raced = hasReason(error, 'refused') && (await fetchBranchHead(github, { owner, repo }, branch));
    if (!raced) throw error;
    return raced;
  }
}

async function seedRepository(
  { octokit }: GitHub,
  { owner, repo, branch, from, changes, message }: CommitRequest,
) {
  const first = changes.find(({ content }) => content !== null);
  // With any commit, there would be a default branch.
  const { data: repository } = await octokit.rest.repos.get({ owner, repo });
  if (first?.content == null || branch !== repository.default_branch) {
    throw new UpstreamError(
      'missing',
      `${owner}/${repo} has no branch ${from ?? branch} to commit on. Is it empty?`,
    );
  }
  const isWhole = changes.length === 1 && !first.executable;
  const { data } = await octokit.rest.repos.createOrUpdateFileContents({
    owner,
    repo,
    path: isWhole ? first.path : SEED.path,
    content: Buffer.from(isWhole ? first.content : SEED.content).toString('base64'),
    message: isWhole ? message : SEED_MESSAGE,
  });
  return data.commit.sha ?? '';
}

/** Text goes with the tree, and needs no upload of its own. */
const isInline = (bytes: Buffer) => bytes.length < INLINE_BYTES && isUtf8(bytes) && !bytes.includes(0);

async function buildTreeEntry(
  { octokit }: GitHub,
  { owner, repo }: RepositoryName,
  change: FileChange,
  ref: string,
) {
  const { path, content, executable } = change;
  const entry = { path, type: 'blob', mode: executable ? '100755' : '100644' } as const;
  if (content === null) {
    const isThere = await ignoreMissing(octokit.rest.repos.getContent({ owner, repo, path, ref }));
    return isThere ? [{ ...entry, sha: null }] : [];
  }
  const bytes = Buffer.from(content);
  return [isInline(bytes) ? { ...entry, content: bytes.toString() } : { ...entry, sha: toBlobSha(bytes) }];
}

/** Makes one commit of all the changes, or none if the branch has them already, so it is safe to repeat. */
export async function commitFiles(github: GitHub, request: CommitRequest): Promise<CommitResult> {
  const { owner, repo, branch, from = branch, message, changes, uploads } = request;
  const { git } = github.octokit.rest;
  const existing = await ensureBranch(github, request, branch, from);
  let head = existing ?? (await seedRepository(github, request));
  const contents = changes.flatMap(({ content }) => (content === null ? [] : [Buffer.from(content)]));
  await uploadBlobs(
    github,
    request,
    contents.filter((bytes) => !isInline(bytes)),
    uploads,
  );
  for (let attempt = 1; ; attempt++) {
    const { data: parent } = await git.getCommit({ owner, repo, commit_sha: head });
    // The seed stays in the history, because rulesets block the force push that would replace it.
    const unseed = parent.message === SEED_MESSAGE ? [{ path: SEED.path, content: null }] : [];
    const entries = await pMap(
      [...changes, ...unseed],
      (change) => buildTreeEntry(github, request, change, head),
      {
        concurrency: 4,
      },
    );
    const tree = entries.flat(1);
    const made =
      tree.length > 0 &&
      (await git
        .createTree({ owner, repo, base_tree: parent.tree.sha, tree })
        .catch(async (error: unknown) => {
          // GitHub drops a blob that no commit uses, so a retry long afterwards has to upload it again.
          if (hasReason(error, 'refused') && /not a valid blob/.test(getErrorMessage(error)))
            await uploads?.save([]);
          throw error;
        }));
    if (!made || made.data.sha === parent.tree.sha) return { sha: head, changed: !existing };

    const { data: commit } = await git.createCommit({
      owner,
      repo,
      message,
      tree: made.data.sha,
      parents: [head],
    });
    try {
      await git.updateRef({ owner, repo, ref: `heads/${branch}`, sha: commit.sha, force: false });
      return { sha: commit.sha, changed: true };
    } catch (error) {
      const newer = hasReason(error, 'refused') && (await fetchBranchHead(github, request, branch));
      if (!newer || newer === head || attempt === RACE_ATTEMPTS) throw error;
      head = newer;
    }
  }
}
