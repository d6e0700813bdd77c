// Reads a pull request's files, and writes to GitHub only. Nothing here may store any of them.

import { toRepositoryScope } from '../catalog/claim.ts';
import { loadCatalog } from '../catalog/entity-index.ts';
import type { Repository } from '../core/repository.ts';
import { toJobError } from '../crawl/failures.ts';
import { dropExcludedPaths, isSelectedForCrawl } from '../crawl/selection.ts';
import { isManifestPath, mayBeManifestPath, readManifest } from '../formats/read.ts';
import { createFileDiagnostic, validateManifest } from '../formats/validate.ts';
import { isCopy } from '../gitops/copies.ts';
import { isLayoutPath, mayHoldEntities } from '../gitops/layout.ts';
import { findGitOpsTarget } from '../gitops/target.ts';
import type { Context } from '../platform/context.ts';
import { toDigest } from '../platform/digest.ts';
import { ignoreMissing } from '../platform/errors.ts';
import { BlobReader } from '../platform/github/blobs.ts';
import { writeCheckRun } from '../platform/github/check-runs.ts';
import { connectGitHub, type GitHub } from '../platform/github/client.ts';
import {
  fetchCommitChanges,
  fetchPullRequestChanges,
  type PullRequestChanges,
} from '../platform/github/pull-request-changes.ts';
import { fetchRepository } from '../platform/github/repositories.ts';
import { fetchTree } from '../platform/github/tree.ts';
import { defineJobHandler, JobPauseError } from '../platform/jobs/job.ts';
import type { FeatureWork } from '../platform/jobs/worker.ts';
import { crawlLimits } from '../platform/limits/crawl.ts';
import { pullRequestLimits } from '../platform/limits/pull-requests.ts';
import { SECOND } from '../platform/limits/units.ts';
import {
  checkCommitJob,
  checkPullRequestJob,
  type CheckedRepository,
  type CommitCheck,
  type PullRequestCheck,
} from './internal/on-pull-request.ts';
import { loadBreakingRemovals } from './internal/removals.ts';
import { buildCheckReport, NOTHING_TO_CHECK, type PullRequestReview } from './internal/report.ts';

const CHECK_NAME = 'Portico';
const HEAD_LAG_MS = 60 * SECOND;
const HEAD_POLL_MS = 10 * SECOND;
const JSON_MOLD = /^(\.shoehorn|\.portico|molds)\/.+\.json$/;

/** Reads manifests as they are at one commit. */
async function openReader(ctx: Context, github: GitHub, repository: Repository, commit: string) {
  const { files, complete } = dropExcludedPaths(ctx, await fetchTree(github, repository, commit));
  const blobs = new BlobReader(github, repository);
  const readFile = (path: string) => {
    const file = files.get(path);
    return file && file.size <= crawlLimits.fileBytes ? blobs.read(file) : Promise.resolve(undefined);
  };
  const gitops = findGitOpsTarget(ctx, repository.full_name);
  return async (path: string) => {
    const bytes = await readFile(path);
    const expected = (gitops && isLayoutPath(gitops.prefix, path)) || undefined;
    const options = { path, readFile, repositoryUrl: repository.html_url, expected };
    const file = bytes && (await readManifest(bytes, options));
    // Deleting a GitOps copy does not delete its entity, so copies are not counted.
    const drafts = file && !(gitops && isCopy(bytes)) ? file.entities.map(({ draft }) => draft) : [];
    // As in a crawl, the entities of a file that exists but cannot be read do not count as removed.
    const isUnclear = file ? file.unreadable > 0 || file.skipped !== undefined : files.has(path) || !complete;
    return { bytes, options, drafts, isUnclear, skipped: file?.skipped };
  };
}

/** The paths that a crawl or a GitOps pull would read. */
async function loadCandidates(ctx: Context, repository: Repository, paths: string[]): Promise<string[]> {
  const gitops = findGitOpsTarget(ctx, repository.full_name);
  if (gitops) return paths.filter((path) => mayHoldEntities(gitops.prefix, path));
  const scope = toRepositoryScope(repository.id);
  const rows = (await loadCatalog(ctx)).listByScope(scope);
  const crawled = new Set(
    rows.flatMap(({ sources }) => sources.filter((each) => each.scope === scope).map(({ path }) => path)),
  );
  return paths.filter(
    (path) => crawled.has(path) || isManifestPath(path) || mayBeManifestPath(path) || JSON_MOLD.test(path),
  );
}

async function reviewChanges(
  ctx: Context,
  github: GitHub,
  repository: Repository,
  changes: PullRequestChanges,
): Promise<PullRequestReview | undefined> {
  const candidates = await loadCandidates(ctx, repository, changes.paths);
  if (candidates.length === 0) return undefined;

  const [atHead, atBase] = await Promise.all([
    openReader(ctx, github, repository, changes.head),
    openReader(ctx, github, repository, await changes.fetchMergeBase()),
  ]);
  const read = async (path: string) => {
    const [now, before] = await Promise.all([atHead(path), atBase(path)]);
    const isForeign = now.skipped === 'not-a-manifest' || now.skipped === 'skeleton';
    const isOurs = now.bytes && (now.options.expected ?? !isForeign);
    return isOurs || before.drafts.length > 0 ? [{ path, now, before }] : [];
  };
  const touched = (await Promise.all(candidates.slice(0, pullRequestLimits.files).map(read))).flat();
  if (touched.length === 0) return undefined;

  const diagnostics: PullRequestReview['diagnostics'] = [];
  for (const { path, now } of touched) {
    const result =
      now.bytes && (await validateManifest(now.bytes, { ...now.options, features: ctx.features }));
    const unread = now.isUnclear
      ? [createFileDiagnostic('error', 'The file could not be read; it may be too large')]
      : [];
    diagnostics.push(
      ...(result ? [...result.errors, ...result.warnings] : unread).map((each) => ({ ...each, path })),
    );
  }
  const removals = await loadBreakingRemovals(
    ctx,
    touched.flatMap(({ path, now, before }) =>
      now.isUnclear ? [] : before.drafts.map((draft) => ({ path, draft })),
    ),
    touched.flatMap(({ now }) => now.drafts),
  );
  const skipped = Math.max(0, candidates.length - pullRequestLimits.files);
  return { checked: touched.length, skipped, diagnostics, removals };
}

/** Undefined for a repository that Portico does not read. */
async function openRepository(ctx: Context, { organization, node_id }: CheckedRepository) {
  const github = await connectGitHub(ctx, organization);
  const repository = await fetchRepository(github, node_id);
  if (!repository || !(isSelectedForCrawl(ctx, repository) || findGitOpsTarget(ctx, repository.full_name)))
    return undefined;
  return { github, repository };
}

/** A check that was asked for by `requestId` is always written, since somebody waits for it. */
async function writeCheck(
  ctx: Context,
  github: GitHub,
  repository: Repository,
  changes: PullRequestChanges,
  requestId?: string,
): Promise<void> {
  const found = await reviewChanges(ctx, github, repository, changes);
  if (!found && !requestId && !ctx.config.github?.check_all_pull_requests) return;
  const report = found ? buildCheckReport(found) : NOTHING_TO_CHECK;
  const { owner, name: repo } = repository;
  const externalId = requestId ?? toDigest(report);
  await writeCheckRun(github, { owner, repo, commit: changes.head, name: CHECK_NAME, externalId }, report);
}

async function checkPullRequest(ctx: Context, request: PullRequestCheck): Promise<void> {
  const opened = await openRepository(ctx, request);
  if (!opened) return;
  const { github, repository } = opened;
  const changes = await fetchPullRequestChanges(github, repository, request.number);
  if (changes) await writeCheck(ctx, github, repository, changes);
  // Either the webhook is old or GitHub's answer is, so what it shows is checked now and looked at again.
  const { announced } = request;
  const now = ctx.clock.now();
  if (announced && changes?.head !== announced.head && now < announced.at + HEAD_LAG_MS)
    throw new JobPauseError(now + HEAD_POLL_MS, 'GitHub does not show the pull request’s new commit yet');
}

async function checkCommit(ctx: Context, request: CommitCheck): Promise<void> {
  const opened = await openRepository(ctx, request);
  const base = request.base ?? opened?.repository.commit;
  if (!opened || !base) return;
  const { github, repository } = opened;
  // A merge queue may have dropped the commit already.
  const changes = await ignoreMissing(fetchCommitChanges(github, repository, base, request.head));
  if (changes) await writeCheck(ctx, github, repository, changes, request.request_id);
}

const pullRequestHandler = defineJobHandler({
  job: checkPullRequestJob,
  run: (ctx, { payload }) =>
    checkPullRequest(ctx, payload).catch((error: unknown) => {
      throw toJobError(error, `Checking pull request ${payload.number}`);
    }),
});

const commitHandler = defineJobHandler({
  job: checkCommitJob,
  run: (ctx, { payload }) =>
    checkCommit(ctx, payload).catch((error: unknown) => {
      throw toJobError(error, `Checking commit ${payload.head}`);
    }),
});

export const crawlerWork: FeatureWork = { handlers: [pullRequestHandler, commitHandler] };
