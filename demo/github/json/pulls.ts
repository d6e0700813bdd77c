import type { Hub } from '../state/hub.ts';
import { toNodeId, toStableId, type HubPull, type HubRepo } from '../state/model.ts';
import { toAccountJson, toLinks } from './accounts.ts';
import { toFilesJson } from './commits.ts';
import { toApiUrl, toRepoJson, toWebUrl } from './repositories.ts';

export const toPullUrl = (hub: Hub, repo: HubRepo, pull: HubPull): string =>
  `${toWebUrl(hub, repo)}/pull/${pull.number}`;

export const toLabelsJson = (hub: Hub, repo: HubRepo, pull: HubPull) =>
  pull.labels.map((name) => ({
    id: toStableId(name),
    node_id: toNodeId('LA', name),
    url: `${toApiUrl(hub, repo)}/labels/${encodeURIComponent(name)}`,
    name,
    description: '',
    color: 'ededed',
    default: false,
  }));

export const toPullFilesJson = (hub: Hub, repo: HubRepo, pull: HubPull) =>
  toFilesJson(hub, repo, repo.git.diffSince(pull.baseSha, pull.headSha), pull.headSha);

export function toPullJson(hub: Hub, repo: HubRepo, pull: HubPull) {
  const url = `${toApiUrl(hub, repo)}/pulls/${pull.number}`;
  const id = toStableId(`pull:${repo.id}/${pull.number}`);
  const files = toPullFilesJson(hub, repo, pull);
  const toSide = (ref: string, sha: string) => ({
    label: `${repo.owner}:${ref}`,
    ref,
    sha,
    user: toAccountJson(hub, repo.owner),
    repo: toRepoJson(hub, repo),
  });
  const related = 'comments commits statuses issue review_comments review_comment';
  return {
    id,
    node_id: toNodeId('PR', id),
    number: pull.number,
    state: pull.state,
    title: pull.title,
    body: pull.body,
    draft: pull.draft,
    user: toAccountJson(hub, pull.author),
    head: toSide(pull.head, pull.headSha),
    base: toSide(pull.base, pull.baseSha),
    labels: toLabelsJson(hub, repo, pull),
    requested_reviewers: pull.reviewers.map((login) => toAccountJson(hub, login)),
    created_at: pull.createdAt,
    updated_at: pull.closedAt ?? pull.createdAt,
    closed_at: pull.closedAt,
    merged: pull.mergeSha !== null,
    merged_at: pull.mergeSha && pull.closedAt,
    merge_commit_sha: pull.mergeSha,
    merged_by: null,
    mergeable: null,
    mergeable_state: 'unknown',
    commits: repo.git.listBetween(pull.baseSha, pull.headSha).length,
    changed_files: files.length,
    additions: files.reduce((total, file) => total + file.additions, 0),
    deletions: files.reduce((total, file) => total + file.deletions, 0),
    url,
    html_url: toPullUrl(hub, repo, pull),
    ...toLinks(url, `diff patch ${related}`),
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
