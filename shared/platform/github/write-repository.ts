import type { RepositoryName } from '../../core/repository.ts';
import { ignoreMissing, UpstreamError } from '../errors.ts';
import type { GitHub } from './client.ts';

export interface WritableRepository extends RepositoryName {
  id: number;
  full_name: string;
  html_url: string;
  clone_url: string;
  ssh_url: string;
  default_branch: string;
  private: boolean;
  created_at: string;
}

export interface GitHubRepoSettings {
  description?: string;
  homepage?: string;
  private?: boolean;
  /** Overrides `private`. */
  visibility?: 'public' | 'private' | 'internal';
  has_issues?: boolean;
  has_wiki?: boolean;
  has_projects?: boolean;
  delete_branch_on_merge?: boolean;
  allow_squash_merge?: boolean;
  allow_merge_commit?: boolean;
  allow_rebase_merge?: boolean;
}

export type RepositoryAccessLevel = 'pull' | 'triage' | 'push' | 'maintain' | 'admin';

type RepositoryResponse = Omit<WritableRepository, keyof RepositoryName | 'id'> & {
  id: number | bigint;
  owner: { login: string };
  name: string;
};

function toWritable(data: RepositoryResponse): WritableRepository {
  const { id, full_name, html_url, clone_url, ssh_url, default_branch, created_at } = data;
  const names = { owner: data.owner.login, repo: data.name, full_name };
  return {
    id: Number(id),
    ...names,
    html_url,
    clone_url,
    ssh_url,
    default_branch,
    created_at,
    private: data.private,
  };
}

/** The repository that has this name now. GitHub also answers to a former name, which must not be written to. */
export async function fetchByCurrentName({ octokit }: GitHub, { owner, repo }: RepositoryName) {
  const found = await ignoreMissing(octokit.rest.repos.get({ owner, repo }));
  return found?.data.full_name.toLowerCase() === `${owner}/${repo}`.toLowerCase()
    ? toWritable(found.data)
    : undefined;
}

/** GitHub's own time, for comparing with the times that it gives. Throws if the organization is out of sight. */
export async function fetchGitHubTime({ octokit }: GitHub, org: string): Promise<number> {
  const { headers } = await octokit.rest.orgs.get({ org });
  return Date.parse(headers.date ?? '');
}

/** octokit's types are those of the plans that have no `internal`. */
const toRequest = <Settings extends GitHubRepoSettings>({ visibility, ...settings }: Settings) => ({
  ...settings,
  ...(visibility && { visibility: visibility as 'public' | 'private', private: undefined }),
});

export async function createRepository(
  { octokit }: GitHub,
  { owner, repo }: RepositoryName,
  options: GitHubRepoSettings & {
    auto_init?: boolean;
    license_template?: string;
    gitignore_template?: string;
    custom_properties?: Record<string, string | string[]>;
  },
): Promise<WritableRepository> {
  return toWritable(
    (await octokit.rest.repos.createInOrg({ ...toRequest(options), org: owner, name: repo })).data,
  );
}

export async function updateRepository(
  { octokit }: GitHub,
  { owner, repo }: RepositoryName,
  settings: GitHubRepoSettings & { default_branch?: string },
): Promise<WritableRepository> {
  return toWritable((await octokit.rest.repos.update({ ...toRequest(settings), owner, repo })).data);
}

export async function setTopics({ octokit }: GitHub, { owner, repo }: RepositoryName, names: string[]) {
  await octokit.rest.repos.replaceAllTopics({ owner, repo, names });
}

export async function setCustomProperties(
  { octokit }: GitHub,
  { owner, repo }: RepositoryName,
  values: { property: string; value: string | string[] | null }[],
): Promise<void> {
  const properties = values.map(({ property, value }) => ({ property_name: property, value }));
  await octokit.request('PATCH /repos/{owner}/{repo}/properties/values', { owner, repo, properties });
}

export const hasTeam = async ({ octokit }: GitHub, org: string, team_slug: string): Promise<boolean> =>
  Boolean(await ignoreMissing(octokit.rest.teams.listMembersInOrg({ org, team_slug, per_page: 1 })));

export async function addTeam(
  { octokit }: GitHub,
  { owner, repo }: RepositoryName,
  team_slug: string,
  permission: RepositoryAccessLevel,
) {
  const added = octokit.rest.teams.addOrUpdateRepoPermissionsInOrg({
    org: owner,
    team_slug,
    owner,
    repo,
    permission,
  });
  if (!(await ignoreMissing(added)))
    throw new UpstreamError('missing', `${owner} has no GitHub team named ${team_slug}`);
}

export async function addCollaborator(
  { octokit }: GitHub,
  { owner, repo }: RepositoryName,
  username: string,
  permission: RepositoryAccessLevel,
) {
  const added = await ignoreMissing(
    octokit.rest.repos.addCollaborator({ owner, repo, username, permission }),
  );
  if (!added) throw new UpstreamError('missing', `GitHub has no user named ${username}`);
}

/** What a person may do in a repository, through any team or role: `admin`, `write`, `read` or `none`. */
export async function fetchUserPermission(
  { octokit }: GitHub,
  { owner, repo }: RepositoryName,
  username: string,
) {
  const found = await ignoreMissing(
    octokit.rest.repos.getCollaboratorPermissionLevel({ owner, repo, username }),
  );
  return found?.data.permission ?? 'none';
}
