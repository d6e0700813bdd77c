import { GitHubError, validationFailed } from '../errors.ts';
import { repositoryWebhook } from '../json/webhooks.ts';
import type { RepositorySettings, Webhook } from '../types.ts';
import type { Hub } from './hub.ts';
import { assignGiven, fullName, headOf, timestamp, type Repository } from './model.ts';

function requireFreeName(hub: Hub, owner: string, name: string, renaming?: Repository): void {
  const holder = hub.named(`${owner}/${name}`);
  const isValid = /^[\w.-]{1,100}$/.test(name) && !/^\.\.?$/.test(name);
  if (isValid && (!holder || holder === renaming)) return;
  const message = isValid ? 'name already exists on this account' : 'name is invalid';
  throw new GitHubError(422, renaming ? 'Validation Failed' : 'Repository creation failed.', [
    { resource: 'Repository', code: 'custom', field: 'name', message },
  ]);
}

function announce(hub: Hub, repo: Repository, action: string, changes?: object): Webhook {
  repo.updatedAt = timestamp();
  hub.changed(repo);
  return hub.announce(repositoryWebhook(hub, repo, action, changes));
}

export function createRepository(
  hub: Hub,
  owner: string,
  name: string,
  settings: Partial<Repository>,
): { repo: Repository; webhook: Webhook } {
  requireFreeName(hub, owner, name);
  const repo = assignGiven(hub.add(owner, name), settings);
  return { repo, webhook: announce(hub, repo, 'created') };
}

export function editRepository(hub: Hub, repo: Repository, settings: RepositorySettings): Webhook {
  const { defaultBranch, description, homepage, topics } = settings;
  if (defaultBranch !== undefined && !headOf(repo, defaultBranch)) {
    throw validationFailed('Repository', {
      field: 'default_branch',
      message: `The branch ${defaultBranch} was not found.`,
    });
  }
  const changes = {
    ...(defaultBranch !== undefined && { default_branch: { from: repo.defaultBranch } }),
    ...(description !== undefined && { description: { from: repo.description } }),
    ...(homepage !== undefined && { homepage: { from: repo.homepage } }),
    ...(topics !== undefined && { topics: { from: repo.topics } }),
  };
  assignGiven<RepositorySettings>(repo, settings);
  return announce(hub, repo, 'edited', changes);
}

function move(hub: Hub, repo: Repository, owner: string, name: string): void {
  requireFreeName(hub, owner, name, repo);
  const formerName = fullName(repo).toLowerCase();
  for (const other of hub.byId.values())
    other.formerNames = other.formerNames.filter((held) => held !== formerName);
  repo.formerNames.push(formerName);
  Object.assign(repo, { owner: hub.ensureOrganization(owner).login, name });
}

export function renameRepository(hub: Hub, repo: Repository, name: string): Webhook {
  const from = repo.name;
  move(hub, repo, repo.owner, name);
  return announce(hub, repo, 'renamed', { repository: { name: { from } } });
}

export function transferRepository(hub: Hub, repo: Repository, owner: string): Webhook {
  const { login, id } = hub.ensureOrganization(repo.owner);
  move(hub, repo, owner, repo.name);
  repo.teams = {};
  return announce(hub, repo, 'transferred', { owner: { from: { organization: { login, id } } } });
}

export function archiveRepository(hub: Hub, repo: Repository, archived: boolean): Webhook {
  repo.archived = archived;
  return announce(hub, repo, archived ? 'archived' : 'unarchived');
}

export function deleteRepository(hub: Hub, repo: Repository): Webhook {
  repo.deleted = true;
  return announce(hub, repo, 'deleted');
}

const ORDER_FIELDS = { created: 'createdAt', updated: 'updatedAt', pushed: 'pushedAt' } as const;
type RepositoryOrder = keyof typeof ORDER_FIELDS | 'full_name';

export const sortKey = (repo: Repository, order: RepositoryOrder): string =>
  (order === 'full_name' ? '' : repo[ORDER_FIELDS[order]]) + repo.name.toLowerCase();

export function orderedRepositories(
  hub: Hub,
  org: string,
  order: RepositoryOrder,
  descending: boolean,
): Repository[] {
  const repos = hub.repositoriesOf(org);
  if (order !== 'full_name') {
    for (const repo of repos) hub.fresh(repo);
    repos.sort((a, b) => (sortKey(a, order) < sortKey(b, order) ? -1 : 1));
  }
  return descending ? repos.reverse() : repos;
}
