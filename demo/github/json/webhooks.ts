import type { Commit } from '../state/git.ts';
import { newWebhook, type Hub } from '../state/hub.ts';
import {
  headOf,
  installationId,
  nodeId,
  signatureOf,
  TOKEN_OWNER,
  type Organization,
  type PullRequest,
  type Repository,
} from '../state/model.ts';
import type { AppPermissions, Webhook } from '../types.ts';
import { accountJson, installationJson, organizationJson } from './accounts.ts';
import { statusOf } from './commits.ts';
import { pullJson } from './pulls.ts';
import { repositoryJson, repositoryStub, webUrl } from './repositories.ts';

const NO_COMMIT = '0'.repeat(40);
const MOST_COMMITS_LISTED = 2048;

const about = (hub: Hub, repo: Repository, sender = TOKEN_OWNER) => ({
  repository: repositoryJson(hub, repo),
  organization: organizationJson(hub, hub.ensureOrganization(repo.owner)),
  installation: { id: installationId(repo.owner), node_id: nodeId('I', installationId(repo.owner)) },
  sender: accountJson(hub, sender),
});

function pushedCommit(hub: Hub, repo: Repository, commit: Commit) {
  const differences = repo.git.changedBy(commit);
  const paths = (status: string) =>
    differences.filter((file) => statusOf(file) === status).map(({ path }) => path);
  return {
    id: commit.sha,
    tree_id: commit.tree,
    distinct: true,
    message: commit.message,
    timestamp: commit.committer.date,
    url: `${webUrl(hub, repo)}/commit/${commit.sha}`,
    author: commit.author,
    committer: commit.committer,
    added: paths('added'),
    removed: paths('removed'),
    modified: paths('modified'),
  };
}

interface Push {
  ref: string;
  before?: string;
  after?: string;
  pusher: string;
}

export function pushWebhook(hub: Hub, repo: Repository, { ref, before, after, pusher }: Push): Webhook {
  const head = repo.git.commits.get(after ?? '');
  const branchedFrom = ref === `heads/${repo.defaultBranch}` ? undefined : headOf(repo);
  const common = about(hub, repo, pusher);
  const seconds = (date: string) => Date.parse(date) / 1000;
  return newWebhook('push', {
    ...common,
    // This one event gives these two dates as numbers.
    repository: {
      ...common.repository,
      created_at: seconds(repo.createdAt),
      pushed_at: seconds(repo.pushedAt),
    },
    ref: `refs/${ref}`,
    before: before ?? NO_COMMIT,
    after: after ?? NO_COMMIT,
    created: !before,
    deleted: !after,
    forced: Boolean(after) && repo.git.between(after, before).length > 0,
    base_ref: null,
    compare: `${webUrl(hub, repo)}/compare/${before ?? NO_COMMIT}...${after ?? NO_COMMIT}`,
    commits: repo.git
      .between(before ?? branchedFrom, after)
      .slice(0, MOST_COMMITS_LISTED)
      .map((commit) => pushedCommit(hub, repo, commit)),
    head_commit: head ? pushedCommit(hub, repo, head) : null,
    pusher: { name: pusher, email: signatureOf(pusher).email },
  });
}

export const repositoryWebhook = (hub: Hub, repo: Repository, action: string, changes?: object): Webhook =>
  newWebhook('repository', { action, changes, ...about(hub, repo) });

export const pullRequestWebhook = (hub: Hub, repo: Repository, pull: PullRequest, action: string): Webhook =>
  newWebhook('pull_request', {
    action,
    number: pull.number,
    pull_request: pullJson(hub, repo, pull),
    ...about(hub, repo, pull.author),
  });

const aboutInstallation = (hub: Hub, org: Organization, permissions: AppPermissions) => ({
  installation: installationJson(hub, org, permissions),
  sender: accountJson(hub, TOKEN_OWNER),
  requester: null,
});

export const installationWebhook = (
  hub: Hub,
  org: Organization,
  permissions: AppPermissions,
  action: string,
): Webhook =>
  newWebhook('installation', {
    action,
    repositories: hub.repositoriesOf(org.login).map(repositoryStub),
    ...aboutInstallation(hub, org, permissions),
  });

export const installationRepositoriesWebhook = (
  hub: Hub,
  org: Organization,
  permissions: AppPermissions,
  { added, removed }: { added: Repository[]; removed: Repository[] },
): Webhook =>
  newWebhook('installation_repositories', {
    action: added.length ? 'added' : 'removed',
    repository_selection: 'selected',
    repositories_added: added.map(repositoryStub),
    repositories_removed: removed.map(repositoryStub),
    ...aboutInstallation(hub, org, permissions),
  });
