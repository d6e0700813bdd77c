import { posix } from 'node:path';
import { getEntryType, isBinary, type GitCommit, type GitEntry } from '../state/git.ts';
import { resolveCommit, toNodeId, type HubRepo } from '../state/model.ts';

const LONGEST_TEXT = 512_000;

const toIdentity = (__typename: string, oid: string) => ({
  __typename,
  id: toNodeId(__typename.charAt(0), oid),
  oid,
  abbreviatedOid: oid.slice(0, 7),
});

const toEntryNode = (repo: HubRepo, entry: GitEntry, path: string) => ({
  name: posix.basename(path),
  path,
  type: getEntryType(entry),
  mode: parseInt(entry.mode, 8),
  oid: entry.sha,
  size: repo.git.blobs.get(entry.sha)?.size ?? 0,
  object: () => toObjectNode(repo, entry.sha, path),
});

const toCommitNode = (repo: HubRepo, commit: GitCommit) => ({
  ...toIdentity('Commit', commit.sha),
  tree: () => toObjectNode(repo, commit.tree),
  file: ({ path }: { path: string }) => {
    const entry = repo.git.findEntry(commit.tree, path);
    return entry && toEntryNode(repo, entry, path);
  },
  message: commit.message,
  messageHeadline: commit.message.split('\n')[0],
  author: commit.author,
  authoredDate: commit.author.date,
  committedDate: commit.committer.date,
});

export function toObjectNode(repo: HubRepo, oid: string, path = ''): object | null {
  const { commits, trees, blobs } = repo.git;
  const commit = commits.get(oid);
  if (commit) return toCommitNode(repo, commit);
  const entries = trees.get(oid);
  if (entries) {
    return {
      ...toIdentity('Tree', oid),
      entries: () => entries.map((entry) => toEntryNode(repo, entry, posix.join(path, entry.name))),
    };
  }
  const content = blobs.get(oid)?.read();
  if (!content) return null;
  const binary = isBinary(content);
  return {
    ...toIdentity('Blob', oid),
    byteSize: content.length,
    isBinary: binary,
    isTruncated: !binary && content.length > LONGEST_TEXT,
    text: () => (binary ? null : content.subarray(0, LONGEST_TEXT).toString()),
  };
}

/** `main`, `HEAD:`, `<sha>:docs/index.md` and the like. */
export function resolveObject(repo: HubRepo, expression: string): object | null {
  const [name = '', ...rest] = expression.split(':');
  const commit = resolveCommit(repo, name);
  if (rest.length === 0) return toObjectNode(repo, commit?.sha ?? name);
  const root = commit?.tree ?? (repo.git.trees.has(name) ? name : undefined);
  const path = rest.join(':');
  const entry = root === undefined ? undefined : repo.git.findEntry(root, path);
  return entry ? toObjectNode(repo, entry.sha, path) : null;
}

export function toRefNode(repo: HubRepo, qualifiedName: string): object | null {
  const ref = [qualifiedName.replace(/^refs\//, ''), `heads/${qualifiedName}`, `tags/${qualifiedName}`].find(
    (name) => repo.refs.has(name),
  );
  if (ref === undefined) return null;
  const [kind, ...name] = ref.split('/');
  return {
    name: name.join('/'),
    prefix: `refs/${kind}/`,
    target: () => toObjectNode(repo, repo.refs.get(ref) ?? ''),
  };
}
