import { toRepositoryScope } from '../../catalog/claim.ts';
import { setManyProblems, setProblems } from '../../catalog/problems.ts';
import { toBatches } from '../../core/batches.ts';
import type { Repository } from '../../core/repository.ts';
import { reportStep, type StepReport } from '../../operations/progress.ts';
import { getIsoNow } from '../../platform/clock.ts';
import type { Context } from '../../platform/context.ts';
import { isSameValue } from '../../platform/digest.ts';
import { getErrorMessage } from '../../platform/errors.ts';
import { loadParts } from '../../platform/feature.ts';
import { connectGitHub, type GitHub } from '../../platform/github/client.ts';
import { fetchRepositoryPage } from '../../platform/github/repositories.ts';
import { findConfiguredOrganization } from '../../platform/github/settings.ts';
import { defineJobHandler, JobPauseError, type JobRun } from '../../platform/jobs/job.ts';
import { APPROVAL_REMEDY, RETRY_REMEDY, toJobError, toStaleFindings, toStepReport } from '../failures.ts';
import {
  getOrganizationKey,
  loadKnownRepositories,
  organizationCrawls,
  toOrganizationScope,
  type OrganizationCrawl,
  type RepositoryRecord,
} from '../records.ts';
import { describeRemovalLimit, reserveRemovals, setRemovalHold } from '../removals.ts';
import { listOrganizationJob, requestCrawl, type CrawlRequest, type ListingCheckpoint } from '../requests.ts';
import { isSelectedForCrawl, toCrawlFingerprint } from '../selection.ts';

const REQUESTS_PER_COMMIT = 100;

/** GitHub gives up on a slow query, so a listing that keeps failing asks for less at a time. */
const getPageSize = (attempt: number) => (attempt < 3 ? 100 : 25);

type Run = JobRun<{ organization: string }, ListingCheckpoint>;
type RepositoryRequest = Pick<CrawlRequest, 'listed' | 'allowed_removals'> & { repository: Repository };

async function requestCrawls(
  ctx: Context,
  requests: RepositoryRequest[],
  { operations }: ListingCheckpoint['asked'],
): Promise<void> {
  for (const batch of toBatches(requests, { count: REQUESTS_PER_COMMIT })) {
    await ctx.store.transaction((tx) => {
      for (const { repository, ...request } of batch)
        requestCrawl(ctx, tx, repository, { ...request, operations });
    });
  }
}

/** Asks for a crawl of each repository that has changed, a page at a time, and moves `place` along. */
async function listPages(ctx: Context, github: GitHub, run: Run, place: ListingCheckpoint): Promise<void> {
  const known = new Map((await loadKnownRepositories(ctx)).map((record) => [record.repository.id, record]));
  const collectors = await loadParts(ctx.features, 'collector');
  const hasChanged = (repository: Repository) => {
    const record = known.get(repository.id);
    return (
      record?.recrawl !== undefined || record?.fingerprint !== toCrawlFingerprint(ctx, repository, collectors)
    );
  };
  do {
    if (run.isOutOfTime()) throw new JobPauseError();
    const at = ctx.clock.now();
    const { repositories, unread, next } = await fetchRepositoryPage(
      github,
      run.payload.organization,
      place.cursor,
      getPageSize(run.attempt),
    );
    const selected = repositories.filter((repository) => isSelectedForCrawl(ctx, repository));
    const requests = selected
      .filter(hasChanged)
      .map((repository) => ({ repository, listed: { repository, at } }));
    // Each is asked for again by its own job, which marks it stale if that fails too.
    const unclear = unread.filter((each) => known.has(each.id) || isSelectedForCrawl(ctx, each));
    await requestCrawls(ctx, [...requests, ...unclear.map((repository) => ({ repository }))], place.asked);
    place.seen.push(...[...selected, ...unclear].map(({ id }) => id));
    place.skipped += repositories.length + unread.length - selected.length - unclear.length;
    place.cursor = next;
  } while (place.cursor !== null);
}

const countEntities = (records: RepositoryRecord[]) =>
  records.reduce((sum, { entities }) => sum + entities, 0);

async function findHoldReason(
  ctx: Context,
  organization: string,
  place: ListingCheckpoint,
  missing: RepositoryRecord[],
) {
  if (missing.length === 0) return undefined;
  if (!findConfiguredOrganization(ctx, organization))
    return `${organization} is no longer in github.organizations`;
  if (place.seen.length + place.skipped === 0) return `GitHub listed no repository at all in ${organization}`;
  const [scope, entities] = [toOrganizationScope(organization), countEntities(missing)];
  if (await reserveRemovals(ctx, scope, entities, place.asked.operations[0])) return undefined;
  return describeRemovalLimit(
    ctx,
    `Repositories of ${organization} with ${entities} entities are gone or no longer selected`,
  );
}

/** Removes the repositories that a whole listing did not have, or holds their removal for an admin. */
async function removeMissing(ctx: Context, organization: string, place: ListingCheckpoint): Promise<void> {
  const [seen, approved] = [new Set(place.seen), new Set(place.asked.approved)];
  const ours = (await loadKnownRepositories(ctx)).filter(
    ({ repository }) => getOrganizationKey(repository) === organization,
  );
  const missing = ours.filter(({ repository }) => !seen.has(repository.id));
  const unapproved = missing.filter(({ repository }) => !approved.has(repository.id));
  const reason = await findHoldReason(ctx, organization, place, unapproved);
  const held = reason ? unapproved : [];
  const repositories = held
    .map(({ repository: { id, full_name } }) => ({ id, full_name }))
    .sort((a, b) => a.full_name.localeCompare(b.full_name));
  const hold = reason ? { source: organization, reason, entities: countEntities(held), repositories } : null;
  const earlier = await setRemovalHold(ctx, toOrganizationScope(organization), hold);

  if (reason && !isSameValue([earlier?.reason, earlier?.repositories], [reason, repositories])) {
    await setManyProblems(
      ctx,
      repositories.map(({ id, full_name }) => [
        { scope: toRepositoryScope(id) },
        toStaleFindings(reason, APPROVAL_REMEDY, full_name),
      ]),
    );
  }
  // Each is looked up once more by its own job, which also finds one that was transferred.
  const toRemove = reason ? missing.filter(({ repository }) => approved.has(repository.id)) : missing;
  const wasHeld = new Set([...approved, ...(earlier?.repositories ?? []).map(({ id }) => id)]);
  const returned = ours.filter(({ repository: { id } }) => seen.has(id) && wasHeld.has(id));
  const requests = toRemove.map(({ repository, entities }) => ({ repository, allowed_removals: entities }));
  await requestCrawls(ctx, [...requests, ...returned.map(({ repository }) => ({ repository }))], place.asked);
}

/** Reports to the waiting operations, and takes them off the organization's record once the listing has ended. */
function reportListing(
  ctx: Context,
  organization: string,
  asked: ListingCheckpoint['asked'] | undefined,
  outcome: StepReport,
  changes: Partial<OrganizationCrawl>,
): Promise<void> {
  return ctx.store.transaction(async (tx) => {
    const record = (await tx.get(organizationCrawls, organization)) ?? { operations: [], approved: [] };
    const { operations, approved } = asked ?? record;
    for (const operation of operations)
      reportStep(ctx, tx, operation, toOrganizationScope(organization), outcome);
    const isCarriedOut = outcome.ended && !outcome.error;
    tx.put(organizationCrawls, organization, {
      ...record,
      ...changes,
      operations: record.operations.filter((each) => !outcome.ended || !operations.includes(each)),
      approved: record.approved.filter((each) => !isCarriedOut || !approved.includes(each)),
    });
  });
}

async function loadInitialCheckpoint(ctx: Context, organization: string): Promise<ListingCheckpoint> {
  const { operations = [], approved = [] } = (await ctx.store.get(organizationCrawls, organization)) ?? {};
  return { asked: { operations, approved }, cursor: null, seen: [], skipped: 0 };
}

export const listOrganizationHandler = defineJobHandler({
  job: listOrganizationJob,
  async run(ctx, run) {
    const { organization } = run.payload;
    const scope = toOrganizationScope(organization);
    const place = run.checkpoint ?? (await loadInitialCheckpoint(ctx, organization));
    let github: GitHub | undefined;
    try {
      github = await connectGitHub(ctx, organization, { background: true });
      if (findConfiguredOrganization(ctx, organization)) await listPages(ctx, github, run, place);
      await removeMissing(ctx, organization, place);
    } catch (error) {
      const outcome = {
        ...toStepReport(error, organization, run.attempt),
        githubRequests: github?.requestCount,
      };
      const reason = `The repositories of ${organization} could not be listed. ${getErrorMessage(error)}`;
      if (!outcome.pause) await setProblems(ctx, { scope }, toStaleFindings(reason, RETRY_REMEDY));
      else if (place.cursor !== null) await run.save(place);
      await reportListing(
        ctx,
        organization,
        place.asked,
        outcome,
        outcome.pause ? {} : { error: getErrorMessage(error) },
      );
      throw toJobError(error, organization);
    }
    await setProblems(ctx, { scope }, null);
    const changes = { listed_at: getIsoNow(ctx.clock), skipped: place.skipped, error: undefined };
    await reportListing(
      ctx,
      organization,
      place.asked,
      { ended: true, githubRequests: github.requestCount },
      changes,
    );
  },
  onFailed: (ctx, { organization }, message) =>
    reportListing(ctx, organization, undefined, { ended: true, error: { step: organization, message } }, {}),
});
