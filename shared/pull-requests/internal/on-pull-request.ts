import { randomUUID } from 'node:crypto';
import { parseRepositoryName } from '../../core/repository.ts';
import type { Feature } from '../../platform/feature.ts';
import { enqueue } from '../../platform/jobs/enqueue.ts';
import { defineJob } from '../../platform/jobs/job.ts';

export interface CheckedRepository {
  organization: string;
  node_id: string;
}

export interface PullRequestCheck extends CheckedRepository {
  number: number;
  /** The head that the webhook told of, and when. Absent if an earlier release queued the job. */
  announced?: { head: string; at: number };
}

export interface CommitCheck extends CheckedRepository {
  head: string;
  /** Without one, as for a fork's pull request, it is the default branch. */
  base?: string;
  /** Tells this request from an earlier one, since GitHub waits for a new check run after each. */
  request_id: string;
}

export const checkCommitJob = defineJob<CommitCheck>('pull_request.check_commit', 'crawler');
export const checkPullRequestJob = defineJob<PullRequestCheck>('pull_request.check', 'crawler');

/** `edited` may mean a new base branch. */
const CHANGES_CONTENT = ['opened', 'reopened', 'synchronize', 'edited'];

export const onPullRequest: Feature['onPullRequest'] = (ctx, tx, { action, repository, pull_request }) => {
  // GitHub takes check runs from an App only.
  if (!ctx.config.github?.app || !CHANGES_CONTENT.includes(action)) return;
  const organization = parseRepositoryName(repository.full_name).owner;
  const { number } = pull_request;
  const announced = { head: pull_request.head.sha, at: ctx.clock.now() };
  const payload = { organization, node_id: repository.node_id, number, announced };
  enqueue(ctx, tx, checkPullRequestJob, payload, { key: `${repository.id}#${number}` });
};

export const onCheckRequest: Feature['onCheckRequest'] = (ctx, tx, event) => {
  const { repository, merge_group } = event;
  const check = event.check_run ?? event.check_suite;
  const head = (merge_group ?? check)?.head_sha;
  if (!ctx.config.github?.app || !head) return;
  const organization = parseRepositoryName(repository.full_name).owner;
  const base = merge_group?.base_sha ?? check?.pull_requests?.[0]?.base.sha;
  const payload = { organization, node_id: repository.node_id, head, base, request_id: randomUUID() };
  enqueue(ctx, tx, checkCommitJob, payload, { key: `${repository.id}@${head}` });
};
