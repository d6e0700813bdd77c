// Molds run with the portal's own credentials, so each write is checked against what the requester may do.

import type { RepositoryName } from '../core/repository.ts';
import { loadGitHubUsername } from '../people/github-username.ts';
import type { Context } from '../platform/context.ts';
import { connectGitHub, type GitHub } from '../platform/github/client.ts';
import { findConfiguredOrganization } from '../platform/github/settings.ts';
import {
  fetchByCurrentName,
  fetchUserPermission,
  type WritableRepository,
} from '../platform/github/write-repository.ts';
import { withAbortSignal } from '../platform/github/write-source.ts';
import { defineCollection } from '../platform/store/collection.ts';
import {
  NoRepositoryError,
  StepError,
  WriteDeniedError,
  type ActionCall,
  type WriteTarget,
} from './action.ts';
import { getPrincipalId } from './trust.ts';

/** By GitHub's id of the repository, so that another one of the same name is not taken for it. */
export const createdRepositories = defineCollection<{ requester: string; run_id: string }>()({
  name: 'forge_repositories',
});

export const wasCreatedForRequester = async (ctx: Context, { id }: WritableRepository): Promise<boolean> =>
  (await ctx.store.get(createdRepositories, String(id)))?.requester === getPrincipalId(ctx.actor);

/** Names become parts of API URLs, so only safe characters are accepted. */
export function requireName(what: string, name: string): string {
  if (/^[\w.-]{1,100}$/.test(name) && !/^\.+$|\.git$/.test(name)) return name;
  throw new StepError(
    `"${name}" cannot be the name of a ${what}: use letters, digits, dots, hyphens and underscores`,
  );
}

/** `owner` may be `github.com/org`, and `repo` may be `org/name`, as a picker gives it. */
export function parseTargetName(ctx: Context, { owner, repo }: RepositoryName): RepositoryName {
  const login = owner.replace(/^(https?:\/\/)?[\w-]+(\.[\w-]+)+\//, '');
  const organization = findConfiguredOrganization(ctx, login);
  if (!organization) {
    const listed = ctx.config.github?.organizations.join(', ') || 'none';
    throw new StepError(
      `"${owner}" is not an organization that Portico works in (github.organizations: ${listed})`,
    );
  }
  const isQualified = repo.toLowerCase().startsWith(`${login.toLowerCase()}/`);
  return {
    owner: organization,
    repo: requireName('repository', isQualified ? repo.slice(login.length + 1) : repo),
  };
}

export const connectForStep = async (
  { ctx, signal }: Pick<ActionCall, 'ctx' | 'signal'>,
  owner: string,
): Promise<GitHub> => withAbortSignal(await connectGitHub(ctx, owner), signal);

export async function requireWriteAccess(
  { ctx, mayWriteAnywhere }: Pick<ActionCall, 'ctx' | 'mayWriteAnywhere'>,
  github: GitHub,
  repository: WritableRepository,
  need: WriteTarget['need'],
): Promise<void> {
  if (mayWriteAnywhere || (await wasCreatedForRequester(ctx, repository))) return;
  const username = await loadGitHubUsername(ctx, ctx.actor);
  const permission = username && (await fetchUserPermission(github, repository, username));
  if (permission === 'admin' || (permission === 'write' && need === 'push')) return;
  const lack = username
    ? `your GitHub account, ${username}, ${need === 'push' ? 'cannot push to it' : 'is not an admin of it, as changing its access or settings needs'}`
    : 'your GitHub username is not known, so your access to it cannot be checked';
  throw new WriteDeniedError(
    `${repository.full_name} already exists, Portico did not create it for you, and ${lack}`,
  );
}

export const noSuchRepository = ({ owner, repo }: RepositoryName) =>
  new NoRepositoryError(`The repository ${owner}/${repo} does not exist, or Portico cannot see it`);

/** The only way in which an action gets hold of an existing repository. */
export async function openForWriting(call: ActionCall, target: WriteTarget) {
  const name = parseTargetName(call.ctx, target);
  const github = await connectForStep(call, name.owner);
  const repository = await fetchByCurrentName(github, name);
  if (!repository) throw noSuchRepository(name);
  await requireWriteAccess(call, github, repository, target.need);
  return { github, repository };
}

export const toPushTarget = ({ owner, repo }: RepositoryName): WriteTarget => ({ owner, repo, need: 'push' });
export const toAdminTarget = ({ owner, repo }: RepositoryName): WriteTarget => ({
  owner,
  repo,
  need: 'admin',
});
