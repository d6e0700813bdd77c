import { repositoryScope } from '../catalog/claim.ts';
import { setManyProblems, setProblems } from '../catalog/problems.ts';
import { batches } from '../core/batches.ts';
import type { Repository } from '../core/repository.ts';
import { reportStep, type StepReport } from '../operations/progress.ts';
import { isoNow } from '../platform/clock.ts';
import type { Context } from '../platform/context.ts';
import { sameValue } from '../platform/digest.ts';
import { messageOf } from '../platform/errors.ts';
import { loadParts } from '../platform/feature.ts';
import { githubFor, type GitHub } from '../platform/github/client.ts';
import { listRepositories } from '../platform/github/repositories.ts';
import { configuredOrganization } from '../platform/github/settings.ts';
import { handleJob, Pause, type JobRun } from '../platform/jobs/job.ts';
import { forJobRunner, NEEDS_APPROVAL, reportOf, staleFindings, TRIED_AGAIN } from './failures.ts';
import {
  knownRepositories,
  organizationOf,
  organizationRecords,
  organizationScope,
  type OrganizationRecord,
  type RepositoryRecord,
} from './records.ts';
import { mayRemove, setHold, tooManyReason } from './removals.ts';
import { listOrganizationJob, requestCrawl, type CrawlRequest, type ListingPlace } from './requests.ts';
import { fingerprintOf, isSelected } from './selection.ts';

const REQUESTS_PER_COMMIT = 100;

/** GitHub gives up on a slow query, so a listing that keeps failing asks for less at a time. */
const pageSize = (attempt: number) => (attempt < 3 ? 100 : 25);

type Run = JobRun<{ organization: string }, ListingPlace>;
type Wish = Pick<CrawlRequest, 'listed' | 'allowed_removals'> & { repository: Repository };

async function requestCrawls(
  ctx: Context,
  wishes: Wish[],
  { operations }: ListingPlace['asked'],
): Promise<void> {
  for (const batch of batches(wishes, { count: REQUESTS_PER_COMMIT })) {
    await ctx.store.transaction((tx) => {
      for (const { repository, ...wish } of batch) requestCrawl(ctx, tx, repository, { ...wish, operations });
    });
  }
}

/** Asks for a crawl of each repository that has changed, a page at a time, and moves `place` along. */
async function listPages(ctx: Context, github: GitHub, run: Run, place: ListingPlace): Promise<void> {
  const known = new Map((await knownRepositories(ctx)).map((record) => [record.repository.id, record]));
  const collectors = await loadParts(ctx.features, 'collector');
  const hasChanged = (repository: Repository) => {
    const record = known.get(repository.id);
    return (
      record?.recrawl !== undefined || record?.fingerprint !== fingerprintOf(ctx, repository, collectors)
    );
  };
  do {
    if (run.isOutOfTime()) throw new Pause();
    const at = ctx.clock.now();
    const { repositories, next } = await listRepositories(
      github,
      run.payload.organization,
      place.cursor,
      pageSize(run.attempt),
    );
    const selected = repositories.filter((repository) => isSelected(ctx, repository));
    const wishes = selected
      .filter(hasChanged)
      .map((repository) => ({ repository, listed: { repository, at } }));
    await requestCrawls(ctx, wishes, place.asked);
    place.seen.push(...selected.map(({ id }) => id));
    place.skipped += repositories.length - selected.length;
    place.cursor = next;
  } while (place.cursor !== null);
}

const entitiesIn = (records: RepositoryRecord[]) => records.reduce((sum, { entities }) => sum + entities, 0);

async function reasonToHold(
  ctx: Context,
  organization: string,
  place: ListingPlace,
  missing: RepositoryRecord[],
) {
  if (missing.length === 0) return undefined;
  if (!configuredOrganization(ctx, organization))
    return `${organization} is no longer in github.organizations`;
  if (place.seen.length + place.skipped === 0) return `GitHub listed no repository at all in ${organization}`;
  const [scope, entities] = [organizationScope(organization), entitiesIn(missing)];
  if (await mayRemove(ctx, scope, entities, place.asked.operations[0])) return undefined;
  return tooManyReason(
    ctx,
    `Repositories of ${organization} with ${entities} entities are gone or no longer selected`,
  );
}

/** Removes the repositories that a whole listing did not have, or holds their removal for an admin. */
async function settleMissing(ctx: Context, organization: string, place: ListingPlace): Promise<void> {
  const [seen, approved] = [new Set(place.seen), new Set(place.asked.approved)];
  const ours = (await knownRepositories(ctx)).filter(
    ({ repository }) => organizationOf(repository) === organization,
  );
  const missing = ours.filter(({ repository }) => !seen.has(repository.id));
  const unapproved = missing.filter(({ repository }) => !approved.has(repository.id));
  const reason = await reasonToHold(ctx, organization, place, unapproved);
  const held = reason ? unapproved : [];
  const repositories = held
    .map(({ repository: { id, full_name } }) => ({ id, full_name }))
    .sort((a, b) => a.full_name.localeCompare(b.full_name));
  const hold = reason ? { source: organization, reason, entities: entitiesIn(held), repositories } : null;
  const earlier = await setHold(ctx, organizationScope(organization), hold);

  if (reason && !sameValue([earlier?.reason, earlier?.repositories], [reason, repositories])) {
    await setManyProblems(
      ctx,
      repositories.map(({ id, full_name }) => [
        { scope: repositoryScope(id) },
        staleFindings(reason, NEEDS_APPROVAL, full_name),
      ]),
    );
  }
  // Each is looked up once more by its own job, which also finds one that was transferred.
  const going = reason ? missing.filter(({ repository }) => approved.has(repository.id)) : missing;
  const wasHeld = new Set([...approved, ...(earlier?.repositories ?? []).map(({ id }) => id)]);
  const returned = ours.filter(({ repository: { id } }) => seen.has(id) && wasHeld.has(id));
  const wishes = going.map(({ repository, entities }) => ({ repository, allowed_removals: entities }));
  await requestCrawls(ctx, [...wishes, ...returned.map(({ repository }) => ({ repository }))], place.asked);
}

/** Tells the operations, and once they have their answer takes them off the organization's record. */
function report(
  ctx: Context,
  organization: string,
  asked: ListingPlace['asked'] | undefined,
  outcome: StepReport,
  changes: Partial<OrganizationRecord>,
): Promise<void> {
  return ctx.store.transaction(async (tx) => {
    const record = (await tx.get(organizationRecords, organization)) ?? { operations: [], approved: [] };
    const { operations, approved } = asked ?? record;
    for (const operation of operations)
      reportStep(ctx, tx, operation, organizationScope(organization), outcome);
    const isCarriedOut = outcome.ended && !outcome.error;
    tx.put(organizationRecords, organization, {
      ...record,
      ...changes,
      operations: record.operations.filter((each) => !outcome.ended || !operations.includes(each)),
      approved: record.approved.filter((each) => !isCarriedOut || !approved.includes(each)),
    });
  });
}

async function beginning(ctx: Context, organization: string): Promise<ListingPlace> {
  const { operations = [], approved = [] } = (await ctx.store.get(organizationRecords, organization)) ?? {};
  return { asked: { operations, approved }, cursor: null, seen: [], skipped: 0 };
}

export const listOrganization = handleJob({
  job: listOrganizationJob,
  async run(ctx, run) {
    const { organization } = run.payload;
    const scope = organizationScope(organization);
    const place = run.checkpoint ?? (await beginning(ctx, organization));
    let github: GitHub | undefined;
    try {
      github = await githubFor(ctx, organization, { background: true });
      if (configuredOrganization(ctx, organization)) await listPages(ctx, github, run, place);
      await settleMissing(ctx, organization, place);
    } catch (error) {
      const outcome = { ...reportOf(error, organization, run.attempt), githubRequests: github?.requestCount };
      const reason = `The repositories of ${organization} could not be listed. ${messageOf(error)}`;
      if (!outcome.pause) await setProblems(ctx, { scope }, staleFindings(reason, TRIED_AGAIN));
      else if (place.cursor !== null) await run.save(place);
      await report(ctx, organization, place.asked, outcome, outcome.pause ? {} : { error: messageOf(error) });
      throw forJobRunner(error, organization);
    }
    await setProblems(ctx, { scope }, null);
    const changes = { listed_at: isoNow(ctx.clock), skipped: place.skipped, error: undefined };
    await report(
      ctx,
      organization,
      place.asked,
      { ended: true, githubRequests: github.requestCount },
      changes,
    );
  },
  onFailed: (ctx, { organization }, message) =>
    report(ctx, organization, undefined, { ended: true, error: { step: organization, message } }, {}),
});
