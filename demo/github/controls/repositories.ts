import { found } from '../errors.ts';
import { pullUrl } from '../json/pulls.ts';
import { commitChanges, storeFiles } from '../state/branches.ts';
import { MODE, objectId } from '../state/git.ts';
import type { Hub } from '../state/hub.ts';
import { primaryLanguage } from '../state/language.ts';
import {
  branchesOf,
  fullName,
  resolveCommit,
  signatureOf,
  type PullRequest,
  type Repository,
} from '../state/model.ts';
import { mergePullRequest, openPullRequest } from '../state/pulls.ts';
import {
  archiveRepository,
  createRepository,
  deleteRepository,
  editRepository,
  renameRepository,
  transferRepository,
} from '../state/repositories.ts';
import type { PullRequestSummary, RepositoryControls, RepositorySummary } from '../types.ts';

/** Who makes a change when a test names nobody. */
const SOMEONE = 'octocat';

export const existingRepository = (hub: Hub, name: string): Repository =>
  found(hub.named(name), `The GitHub stand-in has no repository ${name}`);

export const existingPull = (repo: Repository, number: number): PullRequest =>
  found(repo.pulls[number - 1], `${fullName(repo)} has no pull request ${number}`);

function summarize(repo: Repository): RepositorySummary {
  const { id, defaultBranch, description, homepage, topics, visibility, archived, fork, template, license } =
    repo;
  return structuredClone({
    ...{ id, defaultBranch, description, homepage, topics, visibility, archived, fork, template, license },
    fullName: fullName(repo),
    language: primaryLanguage(repo),
    branches: Object.fromEntries(branchesOf(repo)),
    teams: repo.teams,
    collaborators: repo.collaborators,
    properties: repo.properties,
  });
}

function summarizePull(hub: Hub, repo: Repository, pull: PullRequest): PullRequestSummary {
  const { baseSha, mergeSha, createdAt, closedAt, author, ...shown } = pull;
  const files = repo.git.changedSince(baseSha, pull.headSha).map(({ path }) => path);
  return { ...shown, url: pullUrl(hub, repo, pull), merged: mergeSha !== null, files };
}

export function repositoryControls(hub: Hub): RepositoryControls {
  const named = (name: string) => existingRepository(hub, name);
  const at = (name: string, ref?: string) => {
    const repo = named(name);
    const head = resolveCommit(repo, ref)?.sha;
    return { git: repo.git, head, tree: repo.git.treeOf(head) };
  };
  const commit: RepositoryControls['commit'] = (
    name,
    files,
    { branch, message = 'Update files', author = SOMEONE } = {},
  ) => {
    const repo = named(name);
    const made = commitChanges(hub, repo, storeFiles(repo, files), {
      branch,
      message,
      author: signatureOf(author),
    });
    return { sha: made.commit.sha, webhook: made.webhook };
  };

  return {
    createRepository(name, files = {}, { empty, symlinks = {}, submodules = [], ...settings } = {}) {
      const [owner = '', shortName = ''] = name.split('/');
      const { repo, webhook } = createRepository(hub, owner, shortName, settings);
      const changes = storeFiles(repo, files);
      for (const [path, target] of Object.entries(symlinks)) {
        changes.set(path, { mode: MODE.symlink, sha: repo.git.addBlob(target) });
      }
      for (const path of submodules)
        changes.set(path, { mode: MODE.submodule, sha: objectId('commit', Buffer.from(path)) });
      if (changes.size > 0 && !empty) {
        commitChanges(hub, repo, changes, { message: 'Initial commit', author: signatureOf(SOMEONE) });
      }
      return { ...summarize(repo), webhook };
    },
    repository(name) {
      const repo = hub.named(name);
      return repo && summarize(repo);
    },
    repositories: (org) => hub.repositoriesOf(org).map(fullName),
    commit,
    deleteFiles: (name, paths, options) =>
      commit(name, Object.fromEntries(paths.map((path) => [path, null])), options),
    readFile(name, path, ref) {
      const { git, tree } = at(name, ref);
      return git.blobs
        .get(git.entryAt(tree, path)?.sha ?? '')
        ?.read()
        .toString();
    },
    listFiles(name, ref) {
      const { git, tree } = at(name, ref);
      return git.files(tree).map((file) => file.name);
    },
    commits(name, ref) {
      const { git, head } = at(name, ref);
      return git.history(head).map((made) => {
        const { sha, message, author, parents } = made;
        return { sha, message, author, parents, files: git.changedBy(made).map(({ path }) => path) };
      });
    },
    edit: (name, settings) => ({ webhook: editRepository(hub, named(name), settings) }),
    rename: (name, newName) => ({ webhook: renameRepository(hub, named(name), newName) }),
    transfer: (name, newOwner) => ({ webhook: transferRepository(hub, named(name), newOwner) }),
    archive: (name, archived = true) => ({ webhook: archiveRepository(hub, named(name), archived) }),
    deleteRepository: (name) => ({ webhook: deleteRepository(hub, named(name)) }),
    protectBranch(name, branch, isProtected = true) {
      const repo = named(name);
      const target = branch ?? repo.defaultBranch;
      repo.protectedBranches = repo.protectedBranches.filter((other) => other !== target);
      if (isProtected) repo.protectedBranches.push(target);
      hub.changed(repo);
    },
    openPullRequest(name, request) {
      const { files, head, title, author = SOMEONE } = request;
      if (files) commit(name, files, { branch: head, message: title, author });
      const repo = named(name);
      const { pull, webhook } = openPullRequest(hub, repo, request, author);
      return { ...summarizePull(hub, repo, pull), webhook };
    },
    mergePullRequest(name, number) {
      const repo = named(name);
      const merged = mergePullRequest(hub, repo, existingPull(repo, number), { by: SOMEONE });
      return { sha: merged.commit.sha, webhook: merged.webhook };
    },
    pullRequests(name) {
      const repo = named(name);
      return repo.pulls.map((pull) => summarizePull(hub, repo, pull));
    },
    checkRuns: (name) => structuredClone(named(name).checkRuns),
  };
}
