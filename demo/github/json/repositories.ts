import type { Hub } from '../state/hub.ts';
import { getPrimaryLanguage } from '../state/language.ts';
import { toFullName, toNodeId, type HubRepo } from '../state/model.ts';
import { toAccountJson, toLinks } from './accounts.ts';

export const encodePath = (path: string): string => path.split('/').map(encodeURIComponent).join('/');
export const toApiUrl = (hub: Hub, repo: HubRepo): string =>
  `${hub.url}/repos/${encodePath(toFullName(repo))}`;
export const toWebUrl = (hub: Hub, repo: HubRepo): string => `${hub.url}/${encodePath(toFullName(repo))}`;

const LINKED = `archive assignees blobs branches collaborators comments commits compare contents contributors
  deployments downloads events forks git_commits git_refs git_tags hooks issue_comment issue_events issues keys
  labels languages merges milestones notifications pulls releases stargazers statuses subscribers subscription
  tags teams trees`;

const toLicenseJson = (hub: Hub, key: string) => ({
  key,
  name: key.toUpperCase(),
  spdx_id: key.toUpperCase(),
  node_id: toNodeId('L', key),
  url: `${hub.url}/licenses/${key}`,
});

export const toRepoStub = (repo: HubRepo) => ({
  id: repo.id,
  node_id: toNodeId('R', repo.id),
  name: repo.name,
  full_name: toFullName(repo),
  private: repo.visibility !== 'public',
});

export function toRepoJson(hub: Hub, repo: HubRepo) {
  const [url, web] = [toApiUrl(hub, repo), toWebUrl(hub, repo)];
  return {
    ...toRepoStub(repo),
    owner: toAccountJson(hub, repo.owner),
    description: repo.description,
    homepage: repo.homepage,
    topics: repo.topics,
    language: getPrimaryLanguage(repo),
    default_branch: repo.defaultBranch,
    visibility: repo.visibility,
    archived: repo.archived,
    fork: repo.fork,
    is_template: repo.template,
    disabled: false,
    license: repo.license === null ? null : toLicenseJson(hub, repo.license),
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
    ssh_url: `git@127.0.0.1:${toFullName(repo)}.git`,
    mirror_url: null,
    ...toLinks(url, LINKED),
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
