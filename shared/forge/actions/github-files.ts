import type { Static } from '@sinclair/typebox';
import { ACTION_INPUTS } from '../../../schemas/mold-actions.ts';
import { plural } from '../../core/plural.ts';
import {
  formatCommitUrl,
  formatFileUrl,
  formatRepositoryName,
  type RepositoryName,
} from '../../core/repository.ts';
import { toWebOrigin } from '../../platform/github/settings.ts';
import { commitFiles, type FileChange } from '../../platform/github/write-commit.ts';
import { openPullRequest } from '../../platform/github/write-pull-request.ts';
import { defineAction, StepFailure, type ActionCall } from './action.ts';
import { checkedBranch, safeFilePath } from './paths.ts';
import { renderFile, renderFolder } from './skeleton.ts';
import { openForWriting, repositoryName, toPush } from './write-access.ts';

type Commit = RepositoryName & {
  message?: string;
  branch?: string;
  template_values?: Record<string, unknown>;
};

/** A skeleton knows the repository that it is going to without being told. */
function skeletonValues({ ctx }: ActionCall, inputs: Commit): Record<string, unknown> {
  const { owner, repo } = repositoryName(ctx, inputs);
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
  const { github, repository } = await openForWriting(call, toPush(inputs));
  const { owner, repo, default_branch: from } = repository;
  const branch = checkedBranch(inputs.branch || from);
  const message = inputs.message || usualMessage;
  const { sha, changed } = await commitFiles(github, { owner, repo, branch, from, message, changes });
  const { full_name, html_url } = repository;
  if (branch !== from) call.made({ type: 'branch', name: `${full_name}: ${branch}` });
  return {
    full_name,
    html_url,
    output: { branch, changed, commit_sha: sha, commit_url: formatCommitUrl(html_url, sha) },
  };
}

async function fileOf(
  inputs: Static<(typeof ACTION_INPUTS)['github.file.create']>,
  call: ActionCall,
): Promise<FileChange> {
  const path = safeFilePath('path', inputs.path);
  if (!inputs.template_path) return { path, content: inputs.content ?? '' };
  if (inputs.content) throw new StepFailure('Give content or a template_path, and not both');
  return { path, ...(await renderFile(call, inputs.template_path, skeletonValues(call, inputs))) };
}

export const createFile = defineAction({
  id: 'github.file.create',
  inputs: ACTION_INPUTS['github.file.create'],
  target: toPush,
  async preview(inputs, call) {
    const file = await fileOf(inputs, call);
    return { output: { path: file.path }, files: [file] };
  },
  async run(inputs, call) {
    const file = await fileOf(inputs, call);
    const { full_name, html_url, output } = await commit(call, inputs, [file], `Add ${file.path}`);
    const url = formatFileUrl({ html_url }, file.path, { ref: output.branch });
    call.made({ type: 'file', name: `${full_name}/${file.path}`, url });
    return { output: { ...output, path: file.path, html_url: url } };
  },
});

const listing = (files: FileChange[]) => ({ files: files.map(({ path }) => path), file_count: files.length });

export const applyTemplate = defineAction({
  id: 'github.template.apply',
  inputs: ACTION_INPUTS['github.template.apply'],
  target: toPush,
  async preview(inputs, call) {
    const files = await renderFolder(call, inputs, skeletonValues(call, inputs));
    return { output: listing(files), files };
  },
  async run(inputs, call) {
    const files = await renderFolder(call, inputs, skeletonValues(call, inputs));
    const { full_name, output } = await commit(call, inputs, files, 'Add the files of a template');
    const name = `${full_name}: ${plural(files.length, 'file')}`;
    call.made({ type: 'commit', name, url: output.commit_url });
    return { output: { ...output, ...listing(files), html_url: output.commit_url } };
  },
});

export const createPullRequest = defineAction({
  id: 'github.pr.create',
  inputs: ACTION_INPUTS['github.pr.create'],
  target: toPush,
  async run(inputs, call) {
    const { github, repository } = await openForWriting(call, toPush(inputs));
    const { owner, repo, full_name, default_branch } = repository;
    const pull = await openPullRequest(github, {
      ...inputs,
      owner,
      repo,
      base: inputs.base || default_branch,
    });
    call.made({ type: 'pull_request', name: `${full_name}#${pull.number}`, url: pull.url });
    return { output: { ...pull, html_url: pull.url } };
  },
});
