import type { FixStarted } from '../../../../schemas/scorecard-api.ts';
import { parseRepositoryName } from '../../../core/repository.ts';
import { toSlug } from '../../../core/slug.ts';
import { StepError } from '../../../forge/action.ts';
import type { Mold, MoldStep } from '../../../forge/mold.ts';
import { startRun } from '../../../forge/start-run.ts';
import { parseTargetName, requireWriteAccess } from '../../../forge/write-access.ts';
import { can } from '../../../platform/actor.ts';
import type { Context } from '../../../platform/context.ts';
import { sha256 } from '../../../platform/digest.ts';
import { conflict, forbidden } from '../../../platform/errors.ts';
import { BlobReader } from '../../../platform/github/blobs.ts';
import { connectGitHub, type GitHub } from '../../../platform/github/client.ts';
import { fetchTree } from '../../../platform/github/tree.ts';
import { ensureBranch, fetchBranchHead } from '../../../platform/github/write-commit.ts';
import { fetchOpenPullRequest } from '../../../platform/github/write-pull-request.ts';
import { fetchByCurrentName, type WritableRepository } from '../../../platform/github/write-repository.ts';
import { scorecardLimits } from '../../../platform/limits/scorecards.ts';
import type { FixPlan } from './plan.ts';

/** A change to one file, to be offered as a pull request. */
export interface FixProposal extends Pick<FixPlan, 'repository' | 'path'> {
  /** The built-in mold that it runs as. */
  mold: Pick<Mold, 'slug' | 'title'>;
  /** `kind:namespace/name`. */
  entity: string;
  title: string;
  body: string;
  /** What the file should hold, given a way to read it if it exists. Throws to refuse. */
  write: (read: (() => Promise<Uint8Array>) | undefined) => Promise<string> | string;
}

const buildStep = (id: string, name: string, uses: string, sources: Record<string, string>): MoldStep => ({
  id,
  name,
  format: 'action',
  uses,
  inputs: Object.fromEntries(Object.entries(sources).map(([key, input]) => [key, `\${{ inputs.${input} }}`])),
});

/** Values reach the steps as constants: they are never read as templates, and stay out of the audit log. */
function buildMold(
  { mold, path, title, body }: FixProposal,
  { owner, repo }: WritableRepository,
  branch: string,
  content: string,
): Mold {
  const target = { owner: 'owner', repo: 'repo' };
  return {
    ...mold,
    version: '1.0.0',
    description: title,
    tags: [],
    inputs: { type: 'object', properties: { entity: { type: 'string' }, change: { type: 'string' } } },
    constants: { owner, repo, branch, path, content, title, body },
    actions: [],
    steps: [
      buildStep('commit', `Commit ${path}`, 'github.file.create', {
        ...target,
        branch: 'branch',
        path: 'path',
        content: 'content',
        message: 'title',
      }),
      buildStep('pull_request', 'Open the pull request', 'github.pr.create', {
        ...target,
        head: 'branch',
        title: 'title',
        body: 'body',
      }),
    ],
  };
}

/** The runner's own check, made first so that a refusal is immediate and leaves no branch. */
async function openRepository(ctx: Context, { id, name: fullName }: FixProposal['repository']) {
  try {
    const name = parseTargetName(ctx, parseRepositoryName(fullName));
    const github = await connectGitHub(ctx, name.owner);
    const repository = await fetchByCurrentName(github, name);
    if (repository?.id !== id) throw conflict(`${fullName} has moved or gone since it was last crawled`);
    await requireWriteAccess(
      { ctx, mayWriteAnywhere: can(ctx.actor, 'admin:write') },
      github,
      repository,
      'push',
    );
    return { github, repository };
  } catch (error) {
    throw error instanceof StepError ? forbidden(error.message, { cause: error }) : error;
  }
}

/** A branch at `base`, or else the pull request that is already open for this change, whose edits must survive. */
async function prepareBranch(github: GitHub, repository: WritableRepository, stem: string, base: string) {
  const { owner, repo, default_branch, full_name } = repository;
  for (let count = 1; count <= scorecardLimits.branchesPerFix; count++) {
    const branch = count === 1 ? stem : `${stem}-${count}`;
    const head = await fetchBranchHead(github, repository, branch);
    if (head === undefined && (await ensureBranch(github, repository, branch, default_branch)) !== base) {
      throw conflict(`${full_name} changed a moment ago. Try again.`);
    }
    if (head === undefined || head === base) return { branch };
    const open = await fetchOpenPullRequest(github, { owner, repo, head: branch, base: default_branch });
    if (open) return { branch, open };
  }
  throw conflict(
    `Earlier pull requests for this change were closed. Delete their branches, ${stem}*, to open another.`,
  );
}

/**
 * The branch starts at the very commit whose file was read, before the run is queued. Whatever is pushed while
 * the run waits is then merged with the change, or conflicts with it, and is never overwritten.
 */
export async function proposeFix(ctx: Context, proposal: FixProposal): Promise<FixStarted> {
  const { path, entity, title } = proposal;
  const { github, repository } = await openRepository(ctx, proposal.repository);
  const base = await fetchBranchHead(github, repository, repository.default_branch);
  if (!base) throw conflict(`${repository.full_name} has no commit yet, so it cannot have a pull request`);
  const name = { owner: repository.owner, name: repository.repo };
  const { files, complete } = await fetchTree(github, name, base);
  const file = files.get(path);
  if (!file && !complete)
    throw conflict(`GitHub cannot list all the files of ${repository.full_name}. Make the change by hand.`);
  const content = await proposal.write(file && (() => new BlobReader(github, name).read(file)));

  const stem = `portico/${toSlug(title, 50)}-${sha256(JSON.stringify([entity, path, title])).slice(0, 7)}`;
  const { branch, open } = await prepareBranch(github, repository, stem, base);
  if (open) return { run_id: null, pull_request_url: open.url };
  const run = await startRun(ctx, {
    mold: buildMold(proposal, repository, branch, content),
    inputs: { entity, change: title },
  });
  return { run_id: run.id, pull_request_url: null };
}
