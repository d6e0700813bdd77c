import { parseRepositoryName } from '../../core/repository.ts';
import type { Feature } from '../../platform/feature.ts';
import { enqueue } from '../../platform/jobs/enqueue.ts';
import { defineJob } from '../../platform/jobs/job.ts';

export const checkPullRequestJob = defineJob<{ organization: string; node_id: string; number: number }>(
  'pull_request.check',
  'crawler',
);

/** `edited` may mean a new base branch. */
const CHANGES_CONTENT = ['opened', 'reopened', 'synchronize', 'edited'];

export const onPullRequest: Feature['onPullRequest'] = (ctx, tx, { action, repository, pull_request }) => {
  // GitHub takes check runs from an App only.
  if (!ctx.config.github?.app || !CHANGES_CONTENT.includes(action)) return;
  const organization = parseRepositoryName(repository.full_name).owner;
  const { number } = pull_request;
  const payload = { organization, node_id: repository.node_id, number };
  enqueue(ctx, tx, checkPullRequestJob, payload, { key: `${repository.id}#${number}` });
};
