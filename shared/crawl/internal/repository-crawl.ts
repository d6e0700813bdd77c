import { toRepositoryScope } from '../../catalog/claim.ts';
import { clearProblems, setProblems, type SourceFindings } from '../../catalog/problems.ts';
import { parseRepositoryName, type Repository } from '../../core/repository.ts';
import { getIsoNow } from '../../platform/clock.ts';
import type { Context } from '../../platform/context.ts';
import { getErrorMessage } from '../../platform/errors.ts';
import { loadParts } from '../../platform/feature.ts';
import { BlobReader } from '../../platform/github/blobs.ts';
import { connectGitHub, type GitHub } from '../../platform/github/client.ts';
import { fetchRepository } from '../../platform/github/repositories.ts';
import { findConfiguredOrganization, requireGitHubSettings } from '../../platform/github/settings.ts';
import { fetchTree, type RepositoryTree } from '../../platform/github/tree.ts';
import { JobPauseError } from '../../platform/jobs/job.ts';
import { crawlLimits } from '../../platform/limits/crawl.ts';
import { MINUTE } from '../../platform/limits/units.ts';
import type { Collector } from '../collector.ts';
import { APPROVAL_REMEDY, toStaleFindings } from '../failures.ts';
import type { RepositoryRecord } from '../records.ts';
import { describeRemovalLimit, reserveRemovals, setRemovalHold } from '../removals.ts';
import type { CrawlRequest } from '../requests.ts';
import { dropExcludedPaths, isSelectedForCrawl, toCrawlFingerprint } from '../selection.ts';
import type { RepositoryCheckout } from './manifest-survey.ts';
import { syncManifests, withdrawManifests } from './manifests.ts';

/** After this long, as after a pause, what a listing said of a repository is asked again. */
const LISTING_FRESH_MS = 5 * MINUTE;
const TRUNCATED = 'GitHub’s listing of its files was truncated, so some may not have been read';
const NO_COMMITS = 'GitHub shows no commit in it, though it had some';
const PARTIAL_REMEDY = 'Nothing is removed until a crawl sees all of its files.';

/** Runs every collector, whichever fail, and then throws what stopped any. */
async function withEachCollector<T>(ctx: Context, work: (collector: Collector) => Promise<T>): Promise<T[]> {
  const collectors = await loadParts(ctx.features, 'collector');
  const results = await Promise.allSettled(collectors.map(async (collector) => work(collector)));
  const failures = results.flatMap((result, at) =>
    result.status === 'rejected' ? { name: collectors[at]?.name, cause: result.reason as unknown } : [],
  );
  const pause = failures.map(({ cause }) => cause).find((cause) => cause instanceof JobPauseError);
  if (pause) throw pause;
  if (failures.length === 0)
    return results.flatMap((result) => (result.status === 'fulfilled' ? [result.value] : []));
  const reasons = failures.map(({ name, cause }) => `Collecting ${name} failed: ${getErrorMessage(cause)}`);
  throw new Error(reasons.join('. '), { cause: failures[0]?.cause });
}

/** One attempt to make what Portico has of a repository equal to what GitHub has now. */
export class RepositoryCrawl {
  entityWrites = 0;
  /** What to store, however far the crawl got. Undefined for a repository that is not crawled. */
  record: RepositoryRecord | undefined;
  private readonly clients = new Map<string, GitHub>();
  private readonly scope: string;

  constructor(
    private readonly ctx: Context,
    private readonly request: CrawlRequest,
    private readonly before: RepositoryRecord | undefined,
    private readonly isOutOfTime: () => boolean,
  ) {
    this.record = before;
    this.scope = toRepositoryScope(request.id);
  }

  get githubRequests(): number {
    return [...this.clients.values()].reduce((sum, { requestCount }) => sum + requestCount, 0);
  }

  async run(): Promise<void> {
    const { ctx, before } = this;
    const { repository, at } = await this.fetchRepository();
    if (!repository || !isSelectedForCrawl(ctx, repository)) return this.remove();
    const fingerprint = toCrawlFingerprint(ctx, repository, await loadParts(ctx.features, 'collector'));
    if (before?.fingerprint === fingerprint && !before.recrawl && !before.stale) {
      return setProblems(ctx, { scope: this.scope }, null);
    }
    const counts = { manifests: 0, entities: 0, documents: 0, inferred: false };
    await this.crawl({ ...counts, ...before, repository, seen_at: at, fingerprint: undefined }, fingerprint);
  }

  private async getClient(organization: string): Promise<GitHub> {
    const key = organization.toLowerCase();
    const client = this.clients.get(key) ?? (await connectGitHub(this.ctx, key, { background: true }));
    this.clients.set(key, client);
    return client;
  }

  private async fetchRepository(): Promise<{ repository: Repository | undefined; at: number }> {
    const { ctx, request, before } = this;
    const at = ctx.clock.now();
    const { listed } = request;
    if (listed && listed.at > (before?.seen_at ?? 0) && at - listed.at < LISTING_FRESH_MS) return listed;

    // An App's token sees one organization, so a repository that seems gone may only have moved to another.
    const { app, organizations } = requireGitHubSettings(ctx);
    const likely = [parseRepositoryName(request.full_name).owner, before?.repository.owner];
    const ordered = new Set([
      ...likely.flatMap((each) => findConfiguredOrganization(ctx, each ?? '') ?? []),
      ...organizations,
    ]);
    for (const organization of [...ordered].slice(0, app ? undefined : 1)) {
      const repository = await fetchRepository(
        await this.getClient(organization),
        before?.repository.node_id ?? request.node_id,
      );
      if (repository?.id === request.id) return { repository, at };
    }
    return { repository: undefined, at };
  }

  private async checkOut(repository: Repository): Promise<RepositoryCheckout> {
    const github = await this.getClient(repository.owner);
    // A repository that had commits cannot lose them all, so GitHub is still moving or restoring it.
    const empty: RepositoryTree = { files: new Map(), complete: !this.before?.manifests };
    const tree = repository.commit ? await fetchTree(github, repository, repository.commit) : empty;
    const { files, complete } = dropExcludedPaths(this.ctx, tree);
    const blobs = new BlobReader(github, repository);
    const read = (path: string) => {
      const file = files.get(path);
      return file && file.size <= crawlLimits.fileBytes ? blobs.read(file) : Promise.resolve(undefined);
    };
    return { repository, files, complete, read };
  }

  private async crawl(record: RepositoryRecord, fingerprint: string): Promise<void> {
    const { ctx } = this;
    const { repository, recrawl } = (this.record = record);
    const checkout = await this.checkOut(repository);
    const { entities, manifests, writes, held, hasMore } = await syncManifests(ctx, checkout, {
      recrawl,
      mayRemove: (count) => this.mayRemove(count),
    });
    this.entityWrites += writes;
    Object.assign(record, { manifests, entities: entities.length, inferred: entities[0]?.path === null });
    if (hasMore) throw new JobPauseError();

    const hold = await this.hold(
      repository,
      held,
      `${repository.full_name} no longer describes ${held} entities`,
    );
    const findings = checkout.complete
      ? hold
      : toStaleFindings(repository.commit ? TRUNCATED : NO_COMMITS, PARTIAL_REMEDY, repository.full_name);
    const view = {
      ...checkout,
      complete: !findings,
      forced: recrawl !== undefined,
      recrawl,
      entities,
      isOutOfTime: this.isOutOfTime,
    };
    const collected = await withEachCollector(ctx, (collector) => collector.collect(ctx, view));
    await setProblems(ctx, { scope: this.scope }, findings);
    this.record = {
      ...record,
      documents: collected.reduce((sum, { documents = 0 }) => sum + documents, 0),
      fingerprint: checkout.complete ? fingerprint : undefined,
      recrawl: undefined,
      stale: findings?.stale,
      crawled_at: getIsoNow(ctx.clock),
    };
  }

  private async remove(): Promise<void> {
    const { ctx, before, scope } = this;
    if (before) {
      const { repository, entities } = before;
      const held = entities > 0 && !(await this.mayRemove(entities)) ? entities : 0;
      const what = `${repository.full_name}, with ${entities} entities, is gone or no longer selected`;
      const findings = await this.hold(repository, held, what);
      this.record = { ...before, fingerprint: undefined, stale: findings?.stale };
      if (findings) return setProblems(ctx, { scope }, findings);
    }
    // Also without a record: a first crawl that crashed may have written entities but no record.
    this.entityWrites += await withdrawManifests(ctx, this.request.id);
    await withEachCollector(ctx, (collector) => collector.remove(ctx, before?.repository ?? this.request));
    await clearProblems(ctx, scope);
    this.record = undefined;
  }

  private async mayRemove(entities: number): Promise<boolean> {
    const { allowed_removals = 0, operations } = this.request;
    return entities <= allowed_removals || reserveRemovals(this.ctx, this.scope, entities, operations[0]);
  }

  /** Holds the removal of so many entities, or with none ends an earlier hold. */
  private async hold(
    { id, node_id, full_name }: Repository,
    entities: number,
    what: string,
  ): Promise<SourceFindings | null> {
    const reason = describeRemovalLimit(this.ctx, what);
    const hold = {
      source: full_name,
      reason,
      entities,
      repositories: [{ id, full_name }],
      repository: { id, node_id, full_name },
    };
    if (entities > 0 || this.before?.stale)
      await setRemovalHold(this.ctx, this.scope, entities > 0 ? hold : null);
    return entities > 0 ? toStaleFindings(reason, APPROVAL_REMEDY, full_name) : null;
  }
}
