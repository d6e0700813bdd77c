import { existsSync, lstatSync, readdirSync, readFileSync, readlinkSync, type Stats } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { commitChanges } from './branches.ts';
import { changesOf, EMPTY_TREE, MODE, objectId, type Entry } from './git.ts';
import type { Hub, Mirror } from './hub.ts';
import { headOf, signatureOf, timestamp, type Repository } from './model.ts';
import { ORGANIZATION_FILE, readOrganizationFile, type OrganizationFile } from './organization-file.ts';
import { setMembers } from './people.ts';

const SKIPPED = new Set(['.git', 'node_modules']);
const LARGEST_FILE_ON_GITHUB = 100 * 1024 * 1024;
const LARGEST_FILE_KEPT_IN_MEMORY = 256 * 1024;

interface ScannedFile extends Entry {
  stamp: string;
}

const stampOf = (stats?: Stats) => [stats?.ino, stats?.size, stats?.mtimeMs, stats?.ctimeMs].join();

/** Somebody may delete or lock a file while it is being scanned, and then it is not in the repository. */
function unlessUnreadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'EACCES'].includes((error as NodeJS.ErrnoException).code ?? ''))
      return undefined;
    throw error;
  }
}

const entriesIn = (folder: string) =>
  (unlessUnreadable(() => readdirSync(folder, { withFileTypes: true })) ?? []).filter(
    ({ name }) => !SKIPPED.has(name.toLowerCase()),
  );

const foldersIn = (folder: string) =>
  entriesIn(folder)
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => name);

/** Not a package or a folder of loose files. An empty folder is one, since repositories may be put in it later. */
const isOrganization = (folder: string) =>
  !existsSync(join(folder, 'package.json')) &&
  (foldersIn(folder).length > 0 || entriesIn(folder).every(({ name }) => name.startsWith('.')));

function filesUnder(root: string, prefix = ''): [path: string, stats: Stats][] {
  return entriesIn(join(root, prefix)).flatMap((entry) => {
    const path = prefix + entry.name;
    if (entry.isDirectory()) return filesUnder(root, `${path}/`);
    const stats = unlessUnreadable(() => lstatSync(join(root, path)));
    const belongs = stats?.isSymbolicLink() || (stats?.isFile() && stats.size <= LARGEST_FILE_ON_GITHUB);
    return stats && belongs ? [[path, stats]] : [];
  });
}

function readInto(repo: Repository, file: string, stats: Stats): ScannedFile | undefined {
  const isLink = stats.isSymbolicLink();
  const load = () => unlessUnreadable(() => (isLink ? readlinkSync(file, 'buffer') : readFileSync(file)));
  const content = load();
  if (!content) return undefined;
  const sha = objectId('blob', content);
  const kept = content.length <= LARGEST_FILE_KEPT_IN_MEMORY ? content : undefined;
  if (repo.git.blobs.get(sha)?.fromDisk ?? true) {
    repo.git.blobs.set(sha, {
      size: content.length,
      read: () => kept ?? load() ?? Buffer.alloc(0),
      fromDisk: true,
    });
  }
  const mode = isLink ? MODE.symlink : stats.mode & 0o100 ? MODE.executable : MODE.file;
  return { sha, mode, stamp: stampOf(stats) };
}

/** Shows each `<root>/<org>/<repo>/` as a repository, and what changes in it as commits. */
export class FolderMirror implements Mirror {
  private readonly scans = new Map<Repository, Map<string, ScannedFile>>();
  private readonly organizationFiles = new Map<string, { stamp: string; content: OrganizationFile }>();

  constructor(
    private readonly hub: Hub,
    private readonly root: string,
  ) {}

  discover(): void {
    const paths = new Set<string>();
    for (const org of foldersIn(this.root)) {
      if (org.startsWith('.') || !isOrganization(join(this.root, org))) continue;
      this.readOrganization(org);
      for (const name of foldersIn(join(this.root, org))) paths.add(`${org}/${name}`);
    }
    for (const { folder } of this.hub.byId.values()) if (folder) folder.missing = !paths.delete(folder.path);
    for (const path of paths) this.hub.add(dirname(path), basename(path)).folder = { path, tree: EMPTY_TREE };
  }

  refresh(repo: Repository): void {
    const { folder } = repo;
    if (!folder) return;
    this.applySettings(repo, folder);
    const files = filesUnder(join(this.root, folder.path));
    const previous = this.scans.get(repo);
    const unchanged = (path: string, stats: Stats) => previous?.get(path)?.stamp === stampOf(stats);
    if (previous?.size === files.length && files.every(([path, stats]) => unchanged(path, stats))) return;

    const scan = new Map<string, ScannedFile>();
    for (const [path, stats] of files) {
      const file = unchanged(path, stats)
        ? previous?.get(path)
        : readInto(repo, join(this.root, folder.path, path), stats);
      if (file) scan.set(path, file);
    }
    this.scans.set(repo, scan);
    const tree = repo.git.changeTree(EMPTY_TREE, scan);
    if (tree === folder.tree) return;

    // Only what changed on disk is committed, so that what was written through the API stays.
    const changes = changesOf(repo.git.diff(folder.tree, tree));
    folder.tree = tree;
    if (headOf(repo)) {
      commitChanges(this.hub, repo, changes, { message: 'Update files', author: signatureOf('local') });
      return;
    }
    // Dated by its files and not by the clock, the first commit has the same SHA at every start.
    const date = timestamp(new Date(files.reduce((newest, [, stats]) => Math.max(newest, stats.mtimeMs), 0)));
    const author = signatureOf('local', date);
    const commit = repo.git.addCommit({
      tree,
      parents: [],
      message: 'Initial commit',
      author,
      committer: author,
    });
    repo.refs.set(`heads/${repo.defaultBranch}`, commit.sha);
    repo.createdAt = repo.updatedAt = repo.pushedAt = date;
    this.hub.changed(repo);
  }

  private readOrganization(login: string): void {
    const org = this.hub.ensureOrganization(login);
    const file = join(this.root, login, ORGANIZATION_FILE);
    const stats = lstatSync(file, { throwIfNoEntry: false });
    const stamp = stampOf(stats);
    if (this.organizationFiles.get(login)?.stamp === stamp) return;
    const content = stats?.isFile() ? readOrganizationFile(file) : {};
    this.organizationFiles.set(login, { stamp, content });
    if (content.members) setMembers(org, content.members);
    if (content.teams) org.teams = content.teams;
  }

  /** Settings apply when the file changes them, and so do not undo a later edit through the API. */
  private applySettings(repo: Repository, folder: NonNullable<Repository['folder']>): void {
    const settings = this.organizationFiles.get(dirname(folder.path))?.content.repositories?.[
      basename(folder.path)
    ];
    const text = JSON.stringify(settings);
    if (text === folder.settings) return;
    folder.settings = text;
    const head = headOf(repo);
    Object.assign(repo, structuredClone(settings), { updatedAt: timestamp() });
    if (head && !headOf(repo)) repo.refs.set(`heads/${repo.defaultBranch}`, head);
    this.hub.changed(repo);
  }
}
