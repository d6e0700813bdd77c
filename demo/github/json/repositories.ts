import type { Hub } from '../state/hub.ts';
import { primaryLanguage } from '../state/language.ts';
import { fullName, nodeId, type Repository } from '../state/model.ts';
import { accountJson, links } from './accounts.ts';

export const encodePath = (path: string): string => path.split('/').map(encodeURIComponent).join('/');
export const apiUrl = (hub: Hub, repo: Repository): string =>
  `${hub.url}/repos/${encodePath(fullName(repo))}`;
export const webUrl = (hub: Hub, repo: Repository): string => `${hub.url}/${encodePath(fullName(repo))}`;

const LINKED = `archive assignees blobs branches collaborators comments commits compare contents contributors
  deployments downloads events forks git_commits git_refs git_tags hooks issue_comment issue_events issues keys
  labels languages merges milestones notifications pulls releases stargazers statuses subscribers subscription
  tags teams trees`;

const licenseJson = (hub: Hub, key: string) => ({
  key,
  name: key.toUpperCase(),
  spdx_id: key.toUpperCase(),
  node_id: nodeId('L', key),
  url: `${hub.url}/licenses/${key}`,
});

export const repositoryStub = (repo: Repository) => ({
  id: repo.id,
  node_id: nodeId('R', repo.id),
  name: repo.name,
  full_name: fullName(repo),
  private: repo.visibility !== 'public',
});

export function repositoryJson(hub: Hub, repo: Repository) {
  const [url, web] = [apiUrl(hub, repo), webUrl(hub, repo)];
  return {
    ...repositoryStub(repo),
    owner: accountJson(hub, repo.owner),
    description: repo.description,
    homepage: repo.homepage,
    topics: repo.topics,
    language: primaryLanguage(repo),
    default_branch: repo.defaultBranch,
    visibility: repo.visibility,
    archived: repo.archived,
    fork: repo.fork,
    is_template: repo.template,
    disabled: false,
    license: repo.license === null ? null : licenseJson(hub, repo.license),
    custom_properties: { ...repo.properties },
    created_at: repo.createdAt,
    updated_at: repo.updatedAt,
    pushed_at: repo.pushedAt,
    size: Math.ceil([...repo.git.blobs.values()].reduce((total, blob) => total + blob.size, 0) / 1024),
    url,
    html_url: web,
    svn_url: web,
    clone_url: `${web}.git`,
    git_url: `${web.replace('http', 'git')}.git`,
    ssh_url: `git@127.0.0.1:${fullName(repo)}.git`,
    mirror_url: null,
    ...links(url, LINKED),
    has_issues: true,
    has_projects: false,
    has_wiki: false,
    has_pages: false,
    has_downloads: false,
    has_discussions: false,
    forks: 0,
    forks_count: 0,
    network_count: 0,
    open_issues: 0,
    open_issues_count: 0,
    stargazers_count: 0,
    subscribers_count: 0,
    watchers: 0,
    watchers_count: 0,
  };
}
