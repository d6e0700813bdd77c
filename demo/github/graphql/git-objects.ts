import { posix } from 'node:path';
import { entryType, isBinary, type Commit, type Entry } from '../state/git.ts';
import { nodeId, resolveCommit, type Repository } from '../state/model.ts';

const LONGEST_TEXT = 512_000;

const identity = (__typename: string, oid: string) => ({
  __typename,
  id: nodeId(__typename.charAt(0), oid),
  oid,
  abbreviatedOid: oid.slice(0, 7),
});

const entryNode = (repo: Repository, entry: Entry, path: string) => ({
  name: posix.basename(path),
  path,
  type: entryType(entry),
  mode: parseInt(entry.mode, 8),
  oid: entry.sha,
  size: repo.git.blobs.get(entry.sha)?.size ?? 0,
  object: () => objectNode(repo, entry.sha, path),
});

const commitNode = (repo: Repository, commit: Commit) => ({
  ...identity('Commit', commit.sha),
  tree: () => objectNode(repo, commit.tree),
  file: ({ path }: { path: string }) => {
    const entry = repo.git.entryAt(commit.tree, path);
    return entry && entryNode(repo, entry, path);
  },
  message: commit.message,
  messageHeadline: commit.message.split('\n')[0],
  author: commit.author,
  authoredDate: commit.author.date,
  committedDate: commit.committer.date,
});

export function objectNode(repo: Repository, oid: string, path = ''): object | null {
  const { commits, trees, blobs } = repo.git;
  const commit = commits.get(oid);
  if (commit) return commitNode(repo, commit);
  const entries = trees.get(oid);
  if (entries) {
    return {
      ...identity('Tree', oid),
      entries: () => entries.map((entry) => entryNode(repo, entry, posix.join(path, entry.name))),
    };
  }
  const content = blobs.get(oid)?.read();
  if (!content) return null;
  const binary = isBinary(content);
  return {
    ...identity('Blob', oid),
    byteSize: content.length,
    isBinary: binary,
    isTruncated: !binary && content.length > LONGEST_TEXT,
    text: () => (binary ? null : content.subarray(0, LONGEST_TEXT).toString()),
  };
}

/** `main`, `HEAD:`, `<sha>:docs/index.md` and the like. */
export function objectAt(repo: Repository, expression: string): object | null {
  const [name = '', ...rest] = expression.split(':');
  const commit = resolveCommit(repo, name);
  if (rest.length === 0) return objectNode(repo, commit?.sha ?? name);
  const root = commit?.tree ?? (repo.git.trees.has(name) ? name : undefined);
  const path = rest.join(':');
  const entry = root === undefined ? undefined : repo.git.entryAt(root, path);
  return entry ? objectNode(repo, entry.sha, path) : null;
}

export function refNode(repo: Repository, qualifiedName: string): object | null {
  const ref = [qualifiedName.replace(/^refs\//, ''), `heads/${qualifiedName}`, `tags/${qualifiedName}`].find(
    (name) => repo.refs.has(name),
  );
  if (ref === undefined) return null;
  const [kind, ...name] = ref.split('/');
  return {
    name: name.join('/'),
    prefix: `refs/${kind}/`,
    target: () => objectNode(repo, repo.refs.get(ref) ?? ''),
  };
}
