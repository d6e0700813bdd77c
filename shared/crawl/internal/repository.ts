import { toRepositoryScope } from '../../catalog/claim.ts';
import { setProblems } from '../../catalog/problems.ts';
import { reportStep, type StepReport } from '../../operations/progress.ts';
import type { Context } from '../../platform/context.ts';
import { isSameValue } from '../../platform/digest.ts';
import { getErrorMessage } from '../../platform/errors.ts';
import { defineJobHandler } from '../../platform/jobs/job.ts';
import type { Transaction } from '../../platform/store/transaction.ts';
import { RETRY_REMEDY, toJobError, toStaleFindings, toStepReport } from '../failures.ts';
import { repositoryRecords, saveRepository, type RepositoryRecord } from '../records.ts';
import { crawlRepositoryJob, crawlRequests, toRepositoryStep, type CrawlRequest } from '../requests.ts';
import { RepositoryCrawl } from './repository-crawl.ts';

/** A crawl that crashed may have made some changes, so its fingerprint is cleared to force another. */
const markUnfinished = (record: RepositoryRecord): RepositoryRecord => ({
  ...record,
  fingerprint: undefined,
});

/** Reports to the operations of `served`. Deletes the request on success, unless it was made again meanwhile. */
function completeRequest(
  ctx: Context,
  tx: Transaction,
  served: CrawlRequest,
  now: CrawlRequest,
  outcome: StepReport,
): void {
  const id = String(served.id);
  for (const operation of served.operations)
    reportStep(ctx, tx, operation, toRepositoryStep(served.id), outcome);
  if (!outcome.ended) return;
  const operations = now.operations.filter((each) => !served.operations.includes(each));
  if (!outcome.error && now.revision === served.revision) tx.delete(crawlRequests, id);
  else tx.put(crawlRequests, id, { ...now, operations });
}

function saveCrawlResult(
  ctx: Context,
  request: CrawlRequest,
  change: { before: RepositoryRecord | undefined; after: RepositoryRecord | undefined },
  outcome: StepReport,
): Promise<void> {
  const id = String(request.id);
  return ctx.store.transaction(async (tx) => {
    const [now = request, stored] = await Promise.all([
      tx.get(crawlRequests, id),
      tx.get(repositoryRecords, id),
    ]);
    const { before, after } = change;
    // A recrawl that was requested during this crawl has yet to be done.
    const record = after && {
      ...after,
      recrawl: stored?.recrawl === before?.recrawl ? after.recrawl : stored?.recrawl,
    };
    if (!isSameValue(record, stored)) saveRepository(ctx, tx, request.id, record ?? null);
    completeRequest(ctx, tx, request, now, outcome);
  });
}

export const crawlRepositoryHandler = defineJobHandler({
  job: crawlRepositoryJob,
  async run(ctx, run) {
    const {
      payload: { id },
      attempt,
    } = run;
    const [request, before] = await Promise.all([
      ctx.store.get(crawlRequests, String(id)),
      ctx.store.get(repositoryRecords, String(id)),
    ]);
    if (!request) return;
    const crawl = new RepositoryCrawl(
      ctx,
      request,
      before && attempt > 1 ? markUnfinished(before) : before,
      () => run.isOutOfTime(),
    );
    const getCosts = () => ({ githubRequests: crawl.githubRequests, entityWrites: crawl.entityWrites });
    try {
      await crawl.run();
    } catch (error) {
      const name = crawl.record?.repository.full_name ?? request.full_name;
      const outcome = { ...toStepReport(error, name, attempt), ...getCosts() };
      let after = crawl.record && markUnfinished(crawl.record);
      if (after && !outcome.pause) {
        const stale = `${name} could not be crawled. ${getErrorMessage(error)}`.slice(0, 1000);
        await setProblems(ctx, { scope: toRepositoryScope(id) }, toStaleFindings(stale, RETRY_REMEDY, name));
        after = { ...after, stale };
      }
      await saveCrawlResult(ctx, request, { before, after }, outcome);
      throw toJobError(error, name);
    }
    await saveCrawlResult(ctx, request, { before, after: crawl.record }, { ended: true, ...getCosts() });
  },
  onFailed: (ctx, { id }, message) =>
    ctx.store.transaction(async (tx) => {
      const request = await tx.get(crawlRequests, String(id));
      const record = await tx.get(repositoryRecords, String(id));
      if (record?.fingerprint) saveRepository(ctx, tx, id, markUnfinished(record));
      if (request)
        completeRequest(ctx, tx, request, request, {
          ended: true,
          error: { step: request.full_name, message },
        });
    }),
});
