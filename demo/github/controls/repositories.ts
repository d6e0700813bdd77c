import { orThrow } from '../errors.ts';
import { toPullUrl } from '../json/pulls.ts';
import { commitChanges, storeFiles } from '../state/branches.ts';
import { hashObject, MODE } from '../state/git.ts';
import type { Hub } from '../state/hub.ts';
import { getPrimaryLanguage } from '../state/language.ts';
import {
  listBranches,
  resolveCommit,
  toFullName,
  toSignature,
  type HubPull,
  type HubRepo,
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

export const requireRepository = (hub: Hub, name: string): HubRepo =>
  orThrow(hub.findByName(name), `The GitHub stand-in has no repository ${name}`);

export const requirePull = (repo: HubRepo, number: number): HubPull =>
  orThrow(repo.pulls[number - 1], `${toFullName(repo)} has no pull request ${number}`);

function summarize(repo: HubRepo): RepositorySummary {
  const { id, defaultBranch, description, homepage, topics, visibility, archived, fork, template, license } =
    repo;
  return structuredClone({
    ...{ id, defaultBranch, description, homepage, topics, visibility, archived, fork, template, license },
    fullName: toFullName(repo),
    language: getPrimaryLanguage(repo),
    branches: Object.fromEntries(listBranches(repo)),
    teams: repo.teams,
    collaborators: repo.collaborators,
    properties: repo.properties,
  });
}

function summarizePull(hub: Hub, repo: HubRepo, pull: HubPull): PullRequestSummary {
  const { baseSha, mergeSha, createdAt, closedAt, author, ...shown } = pull;
  const files = repo.git.diffSince(baseSha, pull.headSha).map(({ path }) => path);
  return { ...shown, url: toPullUrl(hub, repo, pull), merged: mergeSha !== null, files };
}

export function createRepositoryControls(hub: Hub): RepositoryControls {
  const getRepo = (name: string) => requireRepository(hub, name);
  const resolveRef = (name: string, ref?: string) => {
    const repo = getRepo(name);
    const head = resolveCommit(repo, ref)?.sha;
    return { git: repo.git, head, tree: repo.git.getTree(head) };
  };
  const commit: RepositoryControls['commit'] = (
    name,
    files,
    { branch, message = 'Update files', author = SOMEONE } = {},
  ) => {
    const repo = getRepo(name);
    const made = commitChanges(hub, repo, storeFiles(repo, files), {
      branch,
      message,
      author: toSignature(author),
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
        changes.set(path, { mode: MODE.submodule, sha: hashObject('commit', Buffer.from(path)) });
      if (changes.size > 0 && !empty) {
        commitChanges(hub, repo, changes, { message: 'Initial commit', author: toSignature(SOMEONE) });
      }
      return { ...summarize(repo), webhook };
    },
    repository(name) {
      const repo = hub.findByName(name);
      return repo && summarize(repo);
    },
    repositories: (org) => hub.listRepositories(org).map(toFullName),
    commit,
    deleteFiles: (name, paths, options) =>
      commit(name, Object.fromEntries(paths.map((path) => [path, null])), options),
    readFile(name, path, ref) {
      const { git, tree } = resolveRef(name, ref);
      return git.blobs
        .get(git.findEntry(tree, path)?.sha ?? '')
        ?.read()
        .toString();
    },
    listFiles(name, ref) {
      const { git, tree } = resolveRef(name, ref);
      return git.files(tree).map((file) => file.name);
    },
    commits(name, ref) {
      const { git, head } = resolveRef(name, ref);
      return git.history(head).map((made) => {
        const { sha, message, author, parents } = made;
        return { sha, message, author, parents, files: git.diffCommit(made).map(({ path }) => path) };
      });
    },
    edit: (name, settings) => ({ webhook: editRepository(hub, getRepo(name), settings) }),
    rename: (name, newName) => ({ webhook: renameRepository(hub, getRepo(name), newName) }),
    transfer: (name, newOwner) => ({ webhook: transferRepository(hub, getRepo(name), newOwner) }),
    archive: (name, archived = true) => ({ webhook: archiveRepository(hub, getRepo(name), archived) }),
    deleteRepository: (name) => ({ webhook: deleteRepository(hub, getRepo(name)) }),
    protectBranch(name, branch, isProtected = true) {
      const repo = getRepo(name);
      const target = branch ?? repo.defaultBranch;
      repo.protectedBranches = repo.protectedBranches.filter((other) => other !== target);
      if (isProtected) repo.protectedBranches.push(target);
      hub.markChanged(repo);
    },
    openPullRequest(name, request) {
      const { files, head, title, author = SOMEONE } = request;
      if (files) commit(name, files, { branch: head, message: title, author });
      const repo = getRepo(name);
      const { pull, webhook } = openPullRequest(hub, repo, request, author);
      return { ...summarizePull(hub, repo, pull), webhook };
    },
    mergePullRequest(name, number) {
      const repo = getRepo(name);
      const merged = mergePullRequest(hub, repo, requirePull(repo, number), { by: SOMEONE });
      return { sha: merged.commit.sha, webhook: merged.webhook };
    },
    pullRequests(name) {
      const repo = getRepo(name);
      return repo.pulls.map((pull) => summarizePull(hub, repo, pull));
    },
    checkRuns: (name) => structuredClone(getRepo(name).checkRuns),
  };
}
