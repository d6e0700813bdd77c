import { createHash } from 'node:crypto';
import { HubError } from '../errors.ts';

export const MODE = {
  file: '100644',
  executable: '100755',
  symlink: '120000',
  submodule: '160000',
  tree: '040000',
} as const;

export interface GitEntry {
  mode: string;
  sha: string;
}
export interface NamedGitEntry extends GitEntry {
  name: string;
}
export interface GitSignature {
  name: string;
  email: string;
  date: string;
}
export interface GitCommit {
  sha: string;
  tree: string;
  parents: string[];
  message: string;
  author: GitSignature;
  committer: GitSignature;
}
export interface GitBlob {
  size: number;
  read(): Buffer;
  /** Read from a folder, so it can be read from there again after a restart. */
  fromDisk?: boolean;
}
/** Path to its new entry, or to null for a deletion. */
export type TreeChanges = Map<string, GitEntry | null>;
export interface FileDiff {
  path: string;
  before?: GitEntry;
  after?: GitEntry;
}

export const hashObject = (type: string, content: Buffer): string =>
  createHash('sha1').update(`${type} ${content.length}\0`).update(content).digest('hex');

export const EMPTY_TREE = hashObject('tree', Buffer.alloc(0));

export const getEntryType = ({ mode }: GitEntry): 'tree' | 'commit' | 'blob' =>
  mode === MODE.tree ? 'tree' : mode === MODE.submodule ? 'commit' : 'blob';

export const isBinary = (content: Buffer): boolean => content.subarray(0, 8000).includes(0);

export const toTreeChanges = (differences: FileDiff[]): TreeChanges =>
  new Map(differences.map(({ path, after }) => [path, after ?? null]));

export const isSameEntry = (a?: GitEntry, b?: GitEntry): boolean => a?.sha === b?.sha && a?.mode === b?.mode;

// Git orders a folder as if its name ended in a slash.
const toSortKey = (entry: NamedGitEntry) =>
  Buffer.from(entry.mode === MODE.tree ? `${entry.name}/` : entry.name);

const formatSignature = ({ name, email, date }: GitSignature) =>
  `${name} <${email}> ${Math.floor(Date.parse(date) / 1000)} +0000`;

/** One repository's objects, under the ids that git itself would give them. */
export class GitObjects {
  readonly blobs = new Map<string, GitBlob>();
  readonly trees = new Map<string, NamedGitEntry[]>([[EMPTY_TREE, []]]);
  readonly commits = new Map<string, GitCommit>();

  addBlob(content: string | Uint8Array): string {
    const bytes = Buffer.from(content);
    const sha = hashObject('blob', bytes);
    this.blobs.set(sha, { size: bytes.length, read: () => bytes });
    return sha;
  }

  addCommit(commit: Omit<GitCommit, 'sha'>): GitCommit {
    const text = [
      `tree ${commit.tree}`,
      ...commit.parents.map((parent) => `parent ${parent}`),
      `author ${formatSignature(commit.author)}`,
      `committer ${formatSignature(commit.committer)}`,
      '',
      commit.message,
    ].join('\n');
    const stored = { ...commit, sha: hashObject('commit', Buffer.from(text)) };
    this.commits.set(stored.sha, stored);
    return stored;
  }

  /** The tree that results from changing `base`. Folders left empty disappear. */
  changeTree(base: string, changes: TreeChanges): string {
    const entries = new Map(this.entries(base).map((entry) => [entry.name, entry]));
    const nested = new Map<string, TreeChanges>();
    for (const [path, entry] of changes) {
      const [name = '', ...rest] = path.split('/');
      if (['', '.', '..', '.git'].includes(name.toLowerCase())) {
        throw new HubError(422, 'tree.path contains a malformed path component');
      }
      if (rest.length)
        nested.set(name, (nested.get(name) ?? (new Map() as TreeChanges)).set(rest.join('/'), entry));
      else if (entry) entries.set(name, { name, mode: entry.mode, sha: entry.sha });
      else entries.delete(name);
    }
    for (const [name, inside] of nested) {
      const current = entries.get(name);
      const isFolder = current?.mode === MODE.tree;
      const sha = this.changeTree(isFolder ? current.sha : EMPTY_TREE, inside);
      if (sha !== EMPTY_TREE) entries.set(name, { name, mode: MODE.tree, sha });
      else if (isFolder) entries.delete(name);
    }
    const sorted = [...entries.values()].sort((a, b) => Buffer.compare(toSortKey(a), toSortKey(b)));
    const parts = sorted.flatMap(({ mode, name, sha }) => [
      Buffer.from(`${mode.replace(/^0/, '')} ${name}\0`),
      Buffer.from(sha, 'hex'),
    ]);
    const sha = hashObject('tree', Buffer.concat(parts));
    this.trees.set(sha, sorted);
    return sha;
  }

  entries(tree: string): NamedGitEntry[] {
    return this.trees.get(tree) ?? [];
  }

  content(sha: string): Buffer {
    return this.blobs.get(sha)?.read() ?? Buffer.alloc(0);
  }

  getTree(commit: string | undefined): string {
    return this.commits.get(commit ?? '')?.tree ?? EMPTY_TREE;
  }

  findEntry(tree: string, path: string): GitEntry | undefined {
    let entry: GitEntry | undefined = { mode: MODE.tree, sha: tree };
    for (const name of path.split('/').filter(Boolean)) {
      entry = entry && this.entries(entry.sha).find((candidate) => candidate.name === name);
    }
    return entry;
  }

  /** Every entry, each folder before what it holds. `name` is the whole path. */
  walk(tree: string, prefix = ''): NamedGitEntry[] {
    return this.entries(tree).flatMap((entry) => {
      const name = prefix + entry.name;
      return [{ ...entry, name }, ...(entry.mode === MODE.tree ? this.walk(entry.sha, `${name}/`) : [])];
    });
  }

  files(tree: string): NamedGitEntry[] {
    return this.walk(tree).filter((entry) => entry.mode !== MODE.tree);
  }

  diff(from: string, to: string): FileDiff[] {
    const [before, after] = [from, to].map(
      (tree) => new Map(this.files(tree).map((file) => [file.name, file])),
    );
    return [...new Set([...(before?.keys() ?? []), ...(after?.keys() ?? [])])]
      .sort()
      .map((path) => ({ path, before: before?.get(path), after: after?.get(path) }))
      .filter((difference) => !isSameEntry(difference.before, difference.after));
  }

  diffCommit(commit: GitCommit): FileDiff[] {
    return this.diff(this.getTree(commit.parents[0]), commit.tree);
  }

  /** A commit and its ancestors, newest first. */
  history(head: string | undefined): GitCommit[] {
    const reachable = new Set([head]);
    // A commit is always stored after its parents, so one pass backwards finds them all.
    return [...this.commits.values()].reverse().filter((commit) => {
      if (!reachable.has(commit.sha)) return false;
      for (const parent of commit.parents) reachable.add(parent);
      return true;
    });
  }

  /** What `head` has and `base` lacks, oldest first. */
  listBetween(base: string | undefined, head: string | undefined): GitCommit[] {
    const known = new Set(this.history(base));
    return this.history(head)
      .filter((commit) => !known.has(commit))
      .reverse();
  }

  mergeBase(a: string, b: string): GitCommit | undefined {
    const ancestors = new Set(this.history(a));
    return this.history(b).find((commit) => ancestors.has(commit));
  }

  /** What `head` changed since it left `base`. */
  diffSince(base: string, head: string): FileDiff[] {
    return this.diff(this.getTree(this.mergeBase(base, head)?.sha), this.getTree(head));
  }
}
