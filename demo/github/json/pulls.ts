import type { Hub } from '../state/hub.ts';
import { nodeId, stableId, type PullRequest, type Repository } from '../state/model.ts';
import { accountJson, links } from './accounts.ts';
import { changedFilesJson } from './commits.ts';
import { apiUrl, repositoryJson, webUrl } from './repositories.ts';

export const pullUrl = (hub: Hub, repo: Repository, pull: PullRequest): string =>
  `${webUrl(hub, repo)}/pull/${pull.number}`;

export const labelsJson = (hub: Hub, repo: Repository, pull: PullRequest) =>
  pull.labels.map((name) => ({
    id: stableId(name),
    node_id: nodeId('LA', name),
    url: `${apiUrl(hub, repo)}/labels/${encodeURIComponent(name)}`,
    name,
    description: '',
    color: 'ededed',
    default: false,
  }));

export const pullFilesJson = (hub: Hub, repo: Repository, pull: PullRequest) =>
  changedFilesJson(hub, repo, repo.git.changedSince(pull.baseSha, pull.headSha), pull.headSha);

export function pullJson(hub: Hub, repo: Repository, pull: PullRequest) {
  const url = `${apiUrl(hub, repo)}/pulls/${pull.number}`;
  const id = stableId(`pull:${repo.id}/${pull.number}`);
  const files = pullFilesJson(hub, repo, pull);
  const side = (ref: string, sha: string) => ({
    label: `${repo.owner}:${ref}`,
    ref,
    sha,
    user: accountJson(hub, repo.owner),
    repo: repositoryJson(hub, repo),
  });
  const related = 'comments commits statuses issue review_comments review_comment';
  return {
    id,
    node_id: nodeId('PR', id),
    number: pull.number,
    state: pull.state,
    title: pull.title,
    body: pull.body,
    draft: pull.draft,
    user: accountJson(hub, pull.author),
    head: side(pull.head, pull.headSha),
    base: side(pull.base, pull.baseSha),
    labels: labelsJson(hub, repo, pull),
    requested_reviewers: pull.reviewers.map((login) => accountJson(hub, login)),
    created_at: pull.createdAt,
    updated_at: pull.closedAt ?? pull.createdAt,
    closed_at: pull.closedAt,
    merged: pull.mergeSha !== null,
    merged_at: pull.mergeSha && pull.closedAt,
    merge_commit_sha: pull.mergeSha,
    merged_by: null,
    mergeable: null,
    mergeable_state: 'unknown',
    commits: repo.git.between(pull.baseSha, pull.headSha).length,
    changed_files: files.length,
    additions: files.reduce((total, file) => total + file.additions, 0),
    deletions: files.reduce((total, file) => total + file.deletions, 0),
    url,
    html_url: pullUrl(hub, repo, pull),
    ...links(url, `diff patch ${related}`),
    _links: Object.fromEntries(`self html ${related}`.split(' ').map((name) => [name, { href: url }])),
    locked: false,
    assignee: null,
    milestone: null,
    auto_merge: null,
    author_association: 'MEMBER',
    maintainer_can_modify: false,
    comments: 0,
    review_comments: 0,
  };
}
