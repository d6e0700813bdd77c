import { createHash } from 'node:crypto';
import { GitHubError } from '../errors.ts';

export const MODE = {
  file: '100644',
  executable: '100755',
  symlink: '120000',
  submodule: '160000',
  tree: '040000',
} as const;

export interface Entry {
  mode: string;
  sha: string;
}
export interface NamedEntry extends Entry {
  name: string;
}
export interface Signature {
  name: string;
  email: string;
  date: string;
}
export interface Commit {
  sha: string;
  tree: string;
  parents: string[];
  message: string;
  author: Signature;
  committer: Signature;
}
export interface Blob {
  size: number;
  read(): Buffer;
  /** Read from a folder, so it can be read from there again after a restart. */
  fromDisk?: boolean;
}
/** Path to its new entry, or to null for a deletion. */
export type TreeChanges = Map<string, Entry | null>;
export interface Difference {
  path: string;
  before?: Entry;
  after?: Entry;
}

export const objectId = (type: string, content: Buffer): string =>
  createHash('sha1').update(`${type} ${content.length}\0`).update(content).digest('hex');

export const EMPTY_TREE = objectId('tree', Buffer.alloc(0));

export const entryType = ({ mode }: Entry): 'tree' | 'commit' | 'blob' =>
  mode === MODE.tree ? 'tree' : mode === MODE.submodule ? 'commit' : 'blob';

export const isBinary = (content: Buffer): boolean => content.subarray(0, 8000).includes(0);

export const changesOf = (differences: Difference[]): TreeChanges =>
  new Map(differences.map(({ path, after }) => [path, after ?? null]));

export const sameEntry = (a?: Entry, b?: Entry): boolean => a?.sha === b?.sha && a?.mode === b?.mode;

// Git orders a folder as if its name ended in a slash.
const sortKey = (entry: NamedEntry) => Buffer.from(entry.mode === MODE.tree ? `${entry.name}/` : entry.name);

const signatureLine = ({ name, email, date }: Signature) =>
  `${name} <${email}> ${Math.floor(Date.parse(date) / 1000)} +0000`;

/** One repository's objects, under the ids that git itself would give them. */
export class GitObjects {
  readonly blobs = new Map<string, Blob>();
  readonly trees = new Map<string, NamedEntry[]>([[EMPTY_TREE, []]]);
  readonly commits = new Map<string, Commit>();

  addBlob(content: string | Uint8Array): string {
    const bytes = Buffer.from(content);
    const sha = objectId('blob', bytes);
    this.blobs.set(sha, { size: bytes.length, read: () => bytes });
    return sha;
  }

  addCommit(commit: Omit<Commit, 'sha'>): Commit {
    const text = [
      `tree ${commit.tree}`,
      ...commit.parents.map((parent) => `parent ${parent}`),
      `author ${signatureLine(commit.author)}`,
      `committer ${signatureLine(commit.committer)}`,
      '',
      commit.message,
    ].join('\n');
    const stored = { ...commit, sha: objectId('commit', Buffer.from(text)) };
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
        throw new GitHubError(422, 'tree.path contains a malformed path component');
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
    const sorted = [...entries.values()].sort((a, b) => Buffer.compare(sortKey(a), sortKey(b)));
    const parts = sorted.flatMap(({ mode, name, sha }) => [
      Buffer.from(`${mode.replace(/^0/, '')} ${name}\0`),
      Buffer.from(sha, 'hex'),
    ]);
    const sha = objectId('tree', Buffer.concat(parts));
    this.trees.set(sha, sorted);
    return sha;
  }

  entries(tree: string): NamedEntry[] {
    return this.trees.get(tree) ?? [];
  }

  content(sha: string): Buffer {
    return this.blobs.get(sha)?.read() ?? Buffer.alloc(0);
  }

  treeOf(commit: string | undefined): string {
    return this.commits.get(commit ?? '')?.tree ?? EMPTY_TREE;
  }

  entryAt(tree: string, path: string): Entry | undefined {
    let entry: Entry | undefined = { mode: MODE.tree, sha: tree };
    for (const name of path.split('/').filter(Boolean)) {
      entry = entry && this.entries(entry.sha).find((candidate) => candidate.name === name);
    }
    return entry;
  }

  /** Every entry, each folder before what it holds. `name` is the whole path. */
  walk(tree: string, prefix = ''): NamedEntry[] {
    return this.entries(tree).flatMap((entry) => {
      const name = prefix + entry.name;
      return [{ ...entry, name }, ...(entry.mode === MODE.tree ? this.walk(entry.sha, `${name}/`) : [])];
    });
  }

  files(tree: string): NamedEntry[] {
    return this.walk(tree).filter((entry) => entry.mode !== MODE.tree);
  }

  diff(from: string, to: string): Difference[] {
    const [before, after] = [from, to].map(
      (tree) => new Map(this.files(tree).map((file) => [file.name, file])),
    );
    return [...new Set([...(before?.keys() ?? []), ...(after?.keys() ?? [])])]
      .sort()
      .map((path) => ({ path, before: before?.get(path), after: after?.get(path) }))
      .filter((difference) => !sameEntry(difference.before, difference.after));
  }

  changedBy(commit: Commit): Difference[] {
    return this.diff(this.treeOf(commit.parents[0]), commit.tree);
  }

  /** A commit and its ancestors, newest first. */
  history(head: string | undefined): Commit[] {
    const reachable = new Set([head]);
    // A commit is always stored after its parents, so one pass backwards finds them all.
    return [...this.commits.values()].reverse().filter((commit) => {
      if (!reachable.has(commit.sha)) return false;
      for (const parent of commit.parents) reachable.add(parent);
      return true;
    });
  }

  /** What `head` has and `base` lacks, oldest first. */
  between(base: string | undefined, head: string | undefined): Commit[] {
    const known = new Set(this.history(base));
    return this.history(head)
      .filter((commit) => !known.has(commit))
      .reverse();
  }

  mergeBase(a: string, b: string): Commit | undefined {
    const ancestors = new Set(this.history(a));
    return this.history(b).find((commit) => ancestors.has(commit));
  }

  /** What `head` changed since it left `base`. */
  changedSince(base: string, head: string): Difference[] {
    return this.diff(this.treeOf(this.mergeBase(base, head)?.sha), this.treeOf(head));
  }
}
