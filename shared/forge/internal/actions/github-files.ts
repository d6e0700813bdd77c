import { createHash } from 'node:crypto';
import type { Static } from '@sinclair/typebox';
import { ACTION_INPUTS } from '../../../../schemas/mold-actions.ts';
import { pluralize } from '../../../core/plural.ts';
import {
  formatCommitUrl,
  formatFileUrl,
  formatRepositoryName,
  type RepositoryName,
} from '../../../core/repository.ts';
import { isList } from '../../../core/values.ts';
import { toWebOrigin } from '../../../platform/github/settings.ts';
import { isAncestor } from '../../../platform/github/write-branch.ts';
import { commitFiles, type FileChange } from '../../../platform/github/write-commit.ts';
import { openPullRequest } from '../../../platform/github/write-pull-request.ts';
import { JobPauseError } from '../../../platform/jobs/job.ts';
import { SECOND } from '../../../platform/limits/units.ts';
import { defineAction, StepError, type ActionCall } from '../../action.ts';
import { requireBranchName, requireFilePath } from '../../safe-paths.ts';
import { openForWriting, parseTargetName, toPushTarget } from '../../write-access.ts';
import { renderFile, renderFolder } from './skeleton.ts';

const POLL_MS = 3 * SECOND;

type Commit = RepositoryName & {
  message?: string;
  branch?: string;
  template_values?: Record<string, unknown>;
};

/** A skeleton's values always include the repository that it is written to. */
function buildValues({ ctx }: ActionCall, inputs: Commit): Record<string, unknown> {
  const { owner, repo } = parseTargetName(ctx, inputs);
  const host = toWebOrigin(ctx.config.github).hostname;
  return {
    repositoryName: repo,
    repositoryOwner: owner,
    repositoryFullName: formatRepositoryName({ owner, repo }),
    repositoryQualifiedOwner: `${host}/${owner}`,
    modulePath: `${host}/${owner}/${repo}`,
    ...inputs.template_values,
  };
}

async function commit(call: ActionCall, inputs: Commit, changes: FileChange[], usualMessage: string) {
  const { github, repository } = await openForWriting(call, toPushTarget(inputs));
  const { owner, repo, default_branch: from } = repository;
  const branch = requireBranchName(inputs.branch || from);
  const message = inputs.message || usualMessage;
  const done = isList(call.memo) ? call.memo.filter((each) => typeof each === 'string') : [];
  const uploads = { clock: call.ctx.clock, done, save: call.save };
  // A digest, because the run stores it and a branch's name may hold a secret.
  const toKey = (name: string) =>
    createHash('sha256').update(`${repository.full_name}:${name}`).digest('hex');
  const { sha, changed } = await commitFiles(github, {
    owner,
    repo,
    branch,
    from,
    message,
    changes,
    uploads,
    async assertCurrent(name, head) {
      const ours = call.findRecentCommit(toKey(name));
      if (ours && ours !== head && (await isAncestor(github, { owner, repo }, head, ours)))
        throw new JobPauseError(call.ctx.clock.now() + POLL_MS, 'GitHub still shows an earlier commit');
    },
  });
  call.noteCommit(toKey(branch), sha);
  const { full_name, html_url } = repository;
  if (branch !== from) call.addResource({ type: 'branch', name: `${full_name}: ${branch}` });
  return {
    full_name,
    html_url,
    output: { branch, changed, commit_sha: sha, commit_url: formatCommitUrl(html_url, sha) },
  };
}

async function buildFile(
  inputs: Static<(typeof ACTION_INPUTS)['github.file.create']>,
  call: ActionCall,
): Promise<FileChange> {
  const path = requireFilePath('path', inputs.path);
  if (!inputs.template_path) return { path, content: inputs.content ?? '' };
  if (inputs.content) throw new StepError('Give content or a template_path, and not both');
  return { path, ...(await renderFile(call, inputs.template_path, buildValues(call, inputs))) };
}

export const createFileAction = defineAction({
  id: 'github.file.create',
  inputs: ACTION_INPUTS['github.file.create'],
  target: toPushTarget,
  async preview(inputs, call) {
    const file = await buildFile(inputs, call);
    return { output: { path: file.path }, files: [file] };
  },
  async run(inputs, call) {
    const file = await buildFile(inputs, call);
    const { full_name, html_url, output } = await commit(call, inputs, [file], `Add ${file.path}`);
    const url = formatFileUrl({ html_url }, file.path, { ref: output.branch });
    call.addResource({ type: 'file', name: `${full_name}/${file.path}`, url });
    return { output: { ...output, path: file.path, html_url: url } };
  },
});

const toFileList = (files: FileChange[]) => ({
  files: files.map(({ path }) => path),
  file_count: files.length,
});

export const applyTemplateAction = defineAction({
  id: 'github.template.apply',
  inputs: ACTION_INPUTS['github.template.apply'],
  target: toPushTarget,
  async preview(inputs, call) {
    const files = await renderFolder(call, inputs, buildValues(call, inputs));
    return { output: toFileList(files), files };
  },
  async run(inputs, call) {
    const files = await renderFolder(call, inputs, buildValues(call, inputs));
    const { full_name, output } = await commit(call, inputs, files, 'Add the files of a template');
    const name = `${full_name}: ${pluralize(files.length, 'file')}`;
    call.addResource({ type: 'commit', name, url: output.commit_url });
    return { output: { ...output, ...toFileList(files), html_url: output.commit_url } };
  },
});

export const pullRequestAction = defineAction({
  id: 'github.pr.create',
  inputs: ACTION_INPUTS['github.pr.create'],
  target: toPushTarget,
  async run(inputs, call) {
    const { github, repository } = await openForWriting(call, toPushTarget(inputs));
    const { owner, repo, full_name, default_branch } = repository;
    const pull = await openPullRequest(github, {
      ...inputs,
      owner,
      repo,
      base: inputs.base || default_branch,
    });
    call.addResource({ type: 'pull_request', name: `${full_name}#${pull.number}`, url: pull.url });
    return { output: { ...pull, html_url: pull.url } };
  },
});
