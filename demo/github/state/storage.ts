import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { GitObjects, type GitCommit, type NamedGitEntry } from './git.ts';
import type { HubRepo } from './model.ts';

interface StoredRepository extends Omit<HubRepo, 'git' | 'refs'> {
  format: 1;
  refs: [string, string][];
  git: { blobs: string[]; trees: [string, NamedGitEntry[]][]; commits: GitCommit[] };
}

function ensureFolder(dataDir: string): string {
  const folder = join(dataDir, 'github-repositories');
  mkdirSync(folder, { recursive: true });
  return folder;
}

export function saveRepository(dataDir: string, repo: HubRepo): void {
  const { blobs, trees, commits } = repo.git;
  // Folders are not copied, unless another branch may still need a file after it has changed on disk.
  const kept = [...blobs.values()].filter((blob) => !blob.fromDisk || repo.refs.size > 1);
  const stored: StoredRepository = {
    ...repo,
    format: 1,
    treeLimit: undefined,
    refs: [...repo.refs],
    git: {
      blobs: kept.map((blob) => blob.read().toString('base64')),
      trees: [...trees],
      commits: [...commits.values()],
    },
  };
  const file = join(ensureFolder(dataDir), `${repo.id}.json`);
  writeFileSync(`${file}.new`, JSON.stringify(stored));
  renameSync(`${file}.new`, file);
}

export function loadRepositories(dataDir: string): HubRepo[] {
  const folder = ensureFolder(dataDir);
  return readdirSync(folder)
    .filter((name) => name.endsWith('.json'))
    .map((name) => {
      const stored = JSON.parse(readFileSync(join(folder, name), 'utf8')) as StoredRepository;
      const git = new GitObjects();
      for (const blob of stored.git.blobs) git.addBlob(Buffer.from(blob, 'base64'));
      for (const [sha, entries] of stored.git.trees) git.trees.set(sha, entries);
      for (const commit of stored.git.commits) git.commits.set(commit.sha, commit);
      return { ...stored, git, refs: new Map(stored.refs) };
    });
}
