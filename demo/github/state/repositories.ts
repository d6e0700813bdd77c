import { HubError, validationFailed } from '../errors.ts';
import { toRepoWebhook } from '../json/webhooks.ts';
import type { HubRepoSettings, Webhook } from '../types.ts';
import type { Hub } from './hub.ts';
import { assignGiven, findHead, toFullName, toTimestamp, type HubRepo } from './model.ts';

function requireFreeName(hub: Hub, owner: string, name: string, renaming?: HubRepo): void {
  const holder = hub.findByName(`${owner}/${name}`);
  const isValid = /^[\w.-]{1,100}$/.test(name) && !/^\.\.?$/.test(name);
  if (isValid && (!holder || holder === renaming)) return;
  const message = isValid ? 'name already exists on this account' : 'name is invalid';
  throw new HubError(422, renaming ? 'Validation Failed' : 'Repository creation failed.', [
    { resource: 'Repository', code: 'custom', field: 'name', message },
  ]);
}

function announce(hub: Hub, repo: HubRepo, action: string, changes?: object): Webhook {
  repo.updatedAt = toTimestamp();
  hub.markChanged(repo);
  return hub.announce(toRepoWebhook(hub, repo, action, changes));
}

export function createRepository(
  hub: Hub,
  owner: string,
  name: string,
  settings: Partial<HubRepo>,
): { repo: HubRepo; webhook: Webhook } {
  requireFreeName(hub, owner, name);
  const repo = assignGiven(hub.add(owner, name), settings);
  return { repo, webhook: announce(hub, repo, 'created') };
}

export function editRepository(hub: Hub, repo: HubRepo, settings: HubRepoSettings): Webhook {
  const { defaultBranch, description, homepage, topics } = settings;
  if (defaultBranch !== undefined && !findHead(repo, defaultBranch)) {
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
  assignGiven<HubRepoSettings>(repo, settings);
  return announce(hub, repo, 'edited', changes);
}

function move(hub: Hub, repo: HubRepo, owner: string, name: string): void {
  requireFreeName(hub, owner, name, repo);
  const formerName = toFullName(repo).toLowerCase();
  for (const other of hub.byId.values())
    other.formerNames = other.formerNames.filter((held) => held !== formerName);
  repo.formerNames.push(formerName);
  Object.assign(repo, { owner: hub.ensureOrganization(owner).login, name });
}

export function renameRepository(hub: Hub, repo: HubRepo, name: string): Webhook {
  const from = repo.name;
  move(hub, repo, repo.owner, name);
  return announce(hub, repo, 'renamed', { repository: { name: { from } } });
}

export function transferRepository(hub: Hub, repo: HubRepo, owner: string): Webhook {
  const { login, id } = hub.ensureOrganization(repo.owner);
  move(hub, repo, owner, repo.name);
  repo.teams = {};
  return announce(hub, repo, 'transferred', { owner: { from: { organization: { login, id } } } });
}

export function archiveRepository(hub: Hub, repo: HubRepo, archived: boolean): Webhook {
  repo.archived = archived;
  return announce(hub, repo, archived ? 'archived' : 'unarchived');
}

export function deleteRepository(hub: Hub, repo: HubRepo): Webhook {
  repo.deleted = true;
  return announce(hub, repo, 'deleted');
}

const ORDER_FIELDS = { created: 'createdAt', updated: 'updatedAt', pushed: 'pushedAt' } as const;
type RepositoryOrder = keyof typeof ORDER_FIELDS | 'full_name';

export const toSortKey = (repo: HubRepo, order: RepositoryOrder): string =>
  (order === 'full_name' ? '' : repo[ORDER_FIELDS[order]]) + repo.name.toLowerCase();

export function listSortedRepos(
  hub: Hub,
  org: string,
  order: RepositoryOrder,
  descending: boolean,
): HubRepo[] {
  const repos = hub.listRepositories(org);
  if (order !== 'full_name') {
    for (const repo of repos) hub.refresh(repo);
    repos.sort((a, b) => (toSortKey(a, order) < toSortKey(b, order) ? -1 : 1));
  }
  return descending ? repos.reverse() : repos;
}
