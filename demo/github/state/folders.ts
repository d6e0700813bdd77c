import { existsSync, lstatSync, readdirSync, readFileSync, readlinkSync, type Stats } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { commitChanges } from './branches.ts';
import { EMPTY_TREE, hashObject, MODE, toTreeChanges, type GitEntry } from './git.ts';
import type { Hub, HubMirror } from './hub.ts';
import { findHead, toSignature, toTimestamp, type HubRepo } from './model.ts';
import { ORGANIZATION_FILE, readOrganizationFile, type OrganizationFile } from './organization-file.ts';
import { setMembers } from './people.ts';

const SKIPPED = new Set(['.git', 'node_modules']);
const LARGEST_FILE_ON_GITHUB = 100 * 1024 * 1024;
const LARGEST_FILE_KEPT_IN_MEMORY = 256 * 1024;

interface ScannedFile extends GitEntry {
  stamp: string;
}

const toStamp = (stats?: Stats) => [stats?.ino, stats?.size, stats?.mtimeMs, stats?.ctimeMs].join();

/** Somebody may delete or lock a file while it is being scanned, and then it is not in the repository. */
function tryRead<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'EACCES'].includes((error as NodeJS.ErrnoException).code ?? ''))
      return undefined;
    throw error;
  }
}

const listEntries = (folder: string) =>
  (tryRead(() => readdirSync(folder, { withFileTypes: true })) ?? []).filter(
    ({ name }) => !SKIPPED.has(name.toLowerCase()),
  );

const listFolders = (folder: string) =>
  listEntries(folder)
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => name);

/** Not a package or a folder of loose files. An empty folder is one, since repositories may be put in it later. */
const isOrganization = (folder: string) =>
  !existsSync(join(folder, 'package.json')) &&
  (listFolders(folder).length > 0 || listEntries(folder).every(({ name }) => name.startsWith('.')));

function walkFiles(root: string, prefix = ''): [path: string, stats: Stats][] {
  return listEntries(join(root, prefix)).flatMap((entry) => {
    const path = prefix + entry.name;
    if (entry.isDirectory()) return walkFiles(root, `${path}/`);
    const stats = tryRead(() => lstatSync(join(root, path)));
    const belongs = stats?.isSymbolicLink() || (stats?.isFile() && stats.size <= LARGEST_FILE_ON_GITHUB);
    return stats && belongs ? [[path, stats]] : [];
  });
}

function readInto(repo: HubRepo, file: string, stats: Stats): ScannedFile | undefined {
  const isLink = stats.isSymbolicLink();
  const load = () => tryRead(() => (isLink ? readlinkSync(file, 'buffer') : readFileSync(file)));
  const content = load();
  if (!content) return undefined;
  const sha = hashObject('blob', content);
  const kept = content.length <= LARGEST_FILE_KEPT_IN_MEMORY ? content : undefined;
  if (repo.git.blobs.get(sha)?.fromDisk ?? true) {
    repo.git.blobs.set(sha, {
      size: content.length,
      read: () => kept ?? load() ?? Buffer.alloc(0),
      fromDisk: true,
    });
  }
  const mode = isLink ? MODE.symlink : stats.mode & 0o100 ? MODE.executable : MODE.file;
  return { sha, mode, stamp: toStamp(stats) };
}

/** Shows each `<root>/<org>/<repo>/` as a repository, and what changes in it as commits. */
export class FolderMirror implements HubMirror {
  private readonly scans = new Map<HubRepo, Map<string, ScannedFile>>();
  private readonly organizationFiles = new Map<string, { stamp: string; content: OrganizationFile }>();

  constructor(
    private readonly hub: Hub,
    private readonly root: string,
  ) {}

  discover(): void {
    const paths = new Set<string>();
    for (const org of listFolders(this.root)) {
      if (org.startsWith('.') || !isOrganization(join(this.root, org))) continue;
      this.readOrganization(org);
      for (const name of listFolders(join(this.root, org))) paths.add(`${org}/${name}`);
    }
    for (const { folder } of this.hub.byId.values()) if (folder) folder.missing = !paths.delete(folder.path);
    for (const path of paths) this.hub.add(dirname(path), basename(path)).folder = { path, tree: EMPTY_TREE };
  }

  refresh(repo: HubRepo): void {
    const { folder } = repo;
    if (!folder) return;
    this.applySettings(repo, folder);
    const files = walkFiles(join(this.root, folder.path));
    const previous = this.scans.get(repo);
    const isUnchanged = (path: string, stats: Stats) => previous?.get(path)?.stamp === toStamp(stats);
    if (previous?.size === files.length && files.every(([path, stats]) => isUnchanged(path, stats))) return;

    const scan = new Map<string, ScannedFile>();
    for (const [path, stats] of files) {
      const file = isUnchanged(path, stats)
        ? previous?.get(path)
        : readInto(repo, join(this.root, folder.path, path), stats);
      if (file) scan.set(path, file);
    }
    this.scans.set(repo, scan);
    const tree = repo.git.changeTree(EMPTY_TREE, scan);
    if (tree === folder.tree) return;

    // Only what changed on disk is committed, so that what was written through the API stays.
    const changes = toTreeChanges(repo.git.diff(folder.tree, tree));
    folder.tree = tree;
    if (findHead(repo)) {
      commitChanges(this.hub, repo, changes, { message: 'Update files', author: toSignature('local') });
      return;
    }
    // Dated by its files and not by the clock, the first commit has the same SHA at every start.
    const date = toTimestamp(
      new Date(files.reduce((newest, [, stats]) => Math.max(newest, stats.mtimeMs), 0)),
    );
    const author = toSignature('local', date);
    const commit = repo.git.addCommit({
      tree,
      parents: [],
      message: 'Initial commit',
      author,
      committer: author,
    });
    repo.refs.set(`heads/${repo.defaultBranch}`, commit.sha);
    repo.createdAt = repo.updatedAt = repo.pushedAt = date;
    this.hub.markChanged(repo);
  }

  private readOrganization(login: string): void {
    const org = this.hub.ensureOrganization(login);
    const file = join(this.root, login, ORGANIZATION_FILE);
    const stats = lstatSync(file, { throwIfNoEntry: false });
    const stamp = toStamp(stats);
    if (this.organizationFiles.get(login)?.stamp === stamp) return;
    const content = stats?.isFile() ? readOrganizationFile(file) : {};
    this.organizationFiles.set(login, { stamp, content });
    if (content.members) setMembers(org, content.members);
    if (content.teams) org.teams = content.teams;
  }

  /** Settings apply when the file changes them, and so do not undo a later edit through the API. */
  private applySettings(repo: HubRepo, folder: NonNullable<HubRepo['folder']>): void {
    const settings = this.organizationFiles.get(dirname(folder.path))?.content.repositories?.[
      basename(folder.path)
    ];
    const text = JSON.stringify(settings);
    if (text === folder.settings) return;
    folder.settings = text;
    const head = findHead(repo);
    Object.assign(repo, structuredClone(settings), { updatedAt: toTimestamp() });
    if (head && !findHead(repo)) repo.refs.set(`heads/${repo.defaultBranch}`, head);
    this.hub.markChanged(repo);
  }
}
