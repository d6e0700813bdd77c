import type { RepositoryName } from '../../core/repository.ts';
import { hasReason } from '../errors.ts';
import type { GitHub } from './client.ts';

export interface PullRequestInput extends RepositoryName {
  /** A branch, or `owner:branch` for one in a fork. */
  head: string;
  base: string;
  title: string;
  body?: string;
  draft?: boolean;
}

export interface OpenPullRequest {
  number: number;
  url: string;
  /** False when it was open already. */
  created: boolean;
}

export async function fetchOpenPullRequest(
  { octokit }: GitHub,
  { owner, repo, head, base }: Omit<PullRequestInput, 'title'>,
): Promise<OpenPullRequest | undefined> {
  // Without its owner, GitHub ignores the filter and lists every pull request.
  const qualified = head.includes(':') ? head : `${owner}:${head}`;
  const [open] = (await octokit.rest.pulls.list({ owner, repo, head: qualified, base, state: 'open' })).data;
  return open && { number: open.number, url: open.html_url, created: false };
}

/** Opens a pull request, or returns the one that is open between those branches. */
export async function openPullRequest(github: GitHub, request: PullRequestInput): Promise<OpenPullRequest> {
  const open = await fetchOpenPullRequest(github, request);
  if (open) return open;
  const { owner, repo, head, base, title, body, draft } = request;
  try {
    const { data } = await github.octokit.rest.pulls.create({ owner, repo, head, base, title, body, draft });
    return { number: data.number, url: data.html_url, created: true };
  } catch (error) {
    const raced = hasReason(error, 'refused') && (await fetchOpenPullRequest(github, request));
    if (!raced) throw error;
    return raced;
  }
}
