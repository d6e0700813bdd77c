import type { GitCommit } from '../state/git.ts';
import { createWebhook, type Hub } from '../state/hub.ts';
import {
  findHead,
  toInstallationId,
  TOKEN_OWNER,
  toNodeId,
  toSignature,
  type HubOrg,
  type HubPull,
  type HubRepo,
} from '../state/model.ts';
import type { AppPermissions, Webhook } from '../types.ts';
import { toAccountJson, toInstallationJson, toOrgJson } from './accounts.ts';
import { getFileStatus } from './commits.ts';
import { toPullJson } from './pulls.ts';
import { toRepoJson, toRepoStub, toWebUrl } from './repositories.ts';

const NO_COMMIT = '0'.repeat(40);
const MOST_COMMITS_LISTED = 2048;

const toRepoFields = (hub: Hub, repo: HubRepo, sender = TOKEN_OWNER) => ({
  repository: toRepoJson(hub, repo),
  organization: toOrgJson(hub, hub.ensureOrganization(repo.owner)),
  installation: { id: toInstallationId(repo.owner), node_id: toNodeId('I', toInstallationId(repo.owner)) },
  sender: toAccountJson(hub, sender),
});

function toPushedCommit(hub: Hub, repo: HubRepo, commit: GitCommit) {
  const differences = repo.git.diffCommit(commit);
  const listPaths = (status: string) =>
    differences.filter((file) => getFileStatus(file) === status).map(({ path }) => path);
  return {
    id: commit.sha,
    tree_id: commit.tree,
    distinct: true,
    message: commit.message,
    timestamp: commit.committer.date,
    url: `${toWebUrl(hub, repo)}/commit/${commit.sha}`,
    author: commit.author,
    committer: commit.committer,
    added: listPaths('added'),
    removed: listPaths('removed'),
    modified: listPaths('modified'),
  };
}

interface Push {
  ref: string;
  before?: string;
  after?: string;
  pusher: string;
}

export function toPushWebhook(hub: Hub, repo: HubRepo, { ref, before, after, pusher }: Push): Webhook {
  const head = repo.git.commits.get(after ?? '');
  const branchedFrom = ref === `heads/${repo.defaultBranch}` ? undefined : findHead(repo);
  const common = toRepoFields(hub, repo, pusher);
  const toSeconds = (date: string) => Date.parse(date) / 1000;
  return createWebhook('push', {
    ...common,
    // This one event gives these two dates as numbers.
    repository: {
      ...common.repository,
      created_at: toSeconds(repo.createdAt),
      pushed_at: toSeconds(repo.pushedAt),
    },
    ref: `refs/${ref}`,
    before: before ?? NO_COMMIT,
    after: after ?? NO_COMMIT,
    created: !before,
    deleted: !after,
    forced: Boolean(after) && repo.git.listBetween(after, before).length > 0,
    base_ref: null,
    compare: `${toWebUrl(hub, repo)}/compare/${before ?? NO_COMMIT}...${after ?? NO_COMMIT}`,
    commits: repo.git
      .listBetween(before ?? branchedFrom, after)
      .slice(0, MOST_COMMITS_LISTED)
      .map((commit) => toPushedCommit(hub, repo, commit)),
    head_commit: head ? toPushedCommit(hub, repo, head) : null,
    pusher: { name: pusher, email: toSignature(pusher).email },
  });
}

export const toRepoWebhook = (hub: Hub, repo: HubRepo, action: string, changes?: object): Webhook =>
  createWebhook('repository', { action, changes, ...toRepoFields(hub, repo) });

export const toPullWebhook = (hub: Hub, repo: HubRepo, pull: HubPull, action: string): Webhook =>
  createWebhook('pull_request', {
    action,
    number: pull.number,
    pull_request: toPullJson(hub, repo, pull),
    ...toRepoFields(hub, repo, pull.author),
  });

const toInstallFields = (hub: Hub, org: HubOrg, permissions: AppPermissions) => ({
  installation: toInstallationJson(hub, org, permissions),
  sender: toAccountJson(hub, TOKEN_OWNER),
  requester: null,
});

export const toInstallWebhook = (
  hub: Hub,
  org: HubOrg,
  permissions: AppPermissions,
  action: string,
): Webhook =>
  createWebhook('installation', {
    action,
    repositories: hub.listRepositories(org.login).map(toRepoStub),
    ...toInstallFields(hub, org, permissions),
  });

export const toInstallReposWebhook = (
  hub: Hub,
  org: HubOrg,
  permissions: AppPermissions,
  { added, removed }: { added: HubRepo[]; removed: HubRepo[] },
): Webhook =>
  createWebhook('installation_repositories', {
    action: added.length ? 'added' : 'removed',
    repository_selection: 'selected',
    repositories_added: added.map(toRepoStub),
    repositories_removed: removed.map(toRepoStub),
    ...toInstallFields(hub, org, permissions),
  });
