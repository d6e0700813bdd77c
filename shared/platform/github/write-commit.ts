import { isUtf8 } from 'node:buffer';
import { posix } from 'node:path';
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

/** Throws if `head`, just read from `branch`, is known to be out of date. */
type HeadCheck = (branch: string, head: string) => Promise<void>;

export interface CommitRequest extends RepositoryName {
  branch: string;
  /** The branch from which `branch` starts, if it does not exist yet. */
  from?: string;
  message: string;
  changes: FileChange[];
  uploads?: UploadProgress;
  assertCurrent?: HeadCheck;
}

export interface CommitResult {
  sha: string;
  /** False when the branch already had these files, and nothing was committed. */
  changed: boolean;
}

interface TreeEntry {
  path: string;
  type: 'blob';
  mode: '100644' | '100755';
  content?: string;
  sha?: string | null;
}

const EMPTY_TREE = '4b825dc642cb6eb9a060e54bf8d69288fbee4904';
const RACE_ATTEMPTS = 3;
const INLINE_BYTES = MIB;
/** GitHub's Git API refuses an empty repository, so a file is put there first, which the next commit deletes. */
const SEED_MESSAGE = 'Prepare the empty repository for its first commit';
/** None of the real files, since a workflow that arrived alone would run without the rest. */
const SEED = { path: '.portico-seed', content: 'The next commit deletes this file.\n' };

/** The branch has a newer commit, whatever a read of it shows just now. */
export const isOvertaken = (error: unknown): boolean =>
  hasReason(error, 'refused') && /not a fast.forward/i.test(getErrorMessage(error));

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
  assertCurrent?: HeadCheck,
) {
  const existing = await fetchBranchHead(github, { owner, repo }, branch);
  if (existing) await assertCurrent?.(branch, existing);
  if (existing ?? branch === from) return existing;
  const sha = await fetchBranchHead(github, { owner, repo }, from);
  if (!sha) return undefined;
  await assertCurrent?.(from, sha);
  try {
    await github.octokit.rest.git.createRef({ owner, repo, ref: `refs/heads/${branch}`, sha });
    return sha;
  } catch (error) {
    const raced = hasReason(error, 'refused') && (await fetchBranchHead(github, { owner, repo }, branch));
    if (!raced) throw error;
    await assertCurrent?.(branch, raced);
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

/** The modes that `paths` have in a tree, among others. A path that is not there has none. */
export async function fetchModes(
  { octokit }: GitHub,
  { owner, repo }: RepositoryName,
  tree: string,
  paths: string[],
): Promise<Map<string, string>> {
  const { git } = octokit.rest;
  // GitHub answers 404 for a tree with no files.
  if (tree === EMPTY_TREE) return new Map();
  const { data: whole } = await git.getTree({ owner, repo, tree_sha: tree, recursive: 'true' });
  const modes = new Map(whole.tree.map(({ path, mode }) => [path, mode]));
  const unlisted = whole.truncated ? paths.filter((path) => !modes.has(path)) : [];
  for (const folder of new Set(unlisted.map((path) => posix.dirname(path)))) {
    const tree_sha = folder === '.' ? tree : `${tree}:${folder}`;
    const level = await ignoreMissing(git.getTree({ owner, repo, tree_sha }));
    for (const { path, mode } of level?.data.tree ?? []) modes.set(posix.join(folder, path), mode);
  }
  return modes;
}

/** A tree entry always names a mode, so a rewritten file would otherwise lose its executable bit. */
export const toFileMode = (earlier: string | undefined, executable = false) =>
  executable || earlier === '100755' ? '100755' : '100644';

function toTreeEntries(
  { path, content, executable }: FileChange,
  earlierMode: string | undefined,
): TreeEntry[] {
  const entry = { path, type: 'blob', mode: toFileMode(earlierMode, executable) } as const;
  if (content === null) return earlierMode ? [{ ...entry, sha: null }] : [];
  const bytes = Buffer.from(content);
  return [isInline(bytes) ? { ...entry, content: bytes.toString() } : { ...entry, sha: toBlobSha(bytes) }];
}

/** Makes one commit of all the changes, or none if the branch has them already, so it is safe to repeat. */
export async function commitFiles(github: GitHub, request: CommitRequest): Promise<CommitResult> {
  const { owner, repo, branch, from = branch, message, changes, uploads, assertCurrent } = request;
  const { git } = github.octokit.rest;
  const existing = await ensureBranch(github, request, branch, from, assertCurrent);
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
    const all = [...changes, ...unseed];
    const modes = await fetchModes(
      github,
      request,
      parent.tree.sha,
      all.map(({ path }) => path),
    );
    const tree = all.flatMap((change) => toTreeEntries(change, modes.get(change.path)));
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
      if (newer === head && isOvertaken(error))
        throw new UpstreamError('transient', `GitHub still shows an earlier commit of ${branch}`, {
          cause: error,
        });
      if (!newer || newer === head || attempt === RACE_ATTEMPTS) throw error;
      await assertCurrent?.(branch, newer);
      head = newer;
    }
  }
}
