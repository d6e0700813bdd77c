import type { Page, Paging } from '../../schemas/common.ts';
import type { CrawledRepository, Integrations, OrganizationStatus, Setup } from '../../schemas/crawl.ts';
import type { Context } from '../platform/context.ts';
import { messageOf } from '../platform/errors.ts';
import { githubFor } from '../platform/github/client.ts';
import { fetchQuotas } from '../platform/github/credentials.ts';
import { apiUrlOf, githubSettings } from '../platform/github/settings.ts';
import { Pause } from '../platform/jobs/job.ts';
import { pageOf } from '../platform/paging.ts';
import { knownRepositories, organizationOf, organizationRecords, type RepositoryRecord } from './records.ts';
import { heldReasons } from './removals.ts';

function describe(record: RepositoryRecord, stale: string | undefined): CrawledRepository {
  const { id, full_name, html_url, default_branch, commit, archived } = record.repository;
  const { manifests, entities, documents, inferred, crawled_at, fingerprint, recrawl } = record;
  return {
    ...{ id, full_name, url: html_url, default_branch, commit, archived, private: record.repository.private },
    status: stale ? 'stale' : fingerprint && !recrawl ? 'current' : 'pending',
    stale_reason: stale ?? null,
    ...{ manifests, entities, documents, inferred, crawled_at: crawled_at ?? null },
  };
}

/** By name. */
export async function listCrawledRepositories(
  ctx: Context,
  { q = '', status, ...paging }: Paging & { q?: string; status?: CrawledRepository['status'] },
): Promise<Page<CrawledRepository>> {
  const [known, held] = await Promise.all([knownRepositories(ctx), heldReasons(ctx)]);
  const names = [...new Set(known.map(({ repository }) => organizationOf(repository)))];
  const organizations = await ctx.store.getMany(organizationRecords, names);
  const staleReason = ({ stale, repository }: RepositoryRecord) =>
    stale ?? held.get(repository.id) ?? organizations[names.indexOf(organizationOf(repository))]?.error;
  const rows = known
    .map((record) => describe(record, staleReason(record)))
    .filter(
      (row) =>
        row.full_name.toLowerCase().includes(q.trim().toLowerCase()) && (!status || row.status === status),
    )
    .sort((a, b) => a.full_name.localeCompare(b.full_name));
  return pageOf(rows, paging);
}

async function quotaOf(ctx: Context, organization: string): Promise<OrganizationStatus['quota']> {
  const percent = githubSettings(ctx).crawl.quota_reserve_percent;
  return (await fetchQuotas(await githubFor(ctx, organization))).map(({ resetAt, ...quota }) => ({
    ...quota,
    reserve: Math.floor((quota.limit * percent) / 100),
    reset_at: new Date(resetAt).toISOString(),
  }));
}

async function organizationStatus(
  ctx: Context,
  name: string,
  known: RepositoryRecord[],
): Promise<OrganizationStatus> {
  const key = name.toLowerCase();
  const record = await ctx.store.get(organizationRecords, key);
  const live = await quotaOf(ctx, name).then(
    (quota) => ({ quota, error: undefined, isFailing: false }),
    (error: unknown) => ({ quota: [], error: messageOf(error), isFailing: !(error instanceof Pause) }),
  );
  return {
    name,
    status: live.isFailing || record?.error ? 'failing' : record?.listed_at ? 'ok' : 'not_crawled',
    error: live.error ?? record?.error ?? null,
    repositories: known.filter(({ repository }) => organizationOf(repository) === key).length,
    skipped_repositories: record?.skipped ?? 0,
    listed_at: record?.listed_at ?? null,
    quota: live.quota,
  };
}

export async function describeIntegrations(ctx: Context): Promise<Integrations> {
  const { auth, github, public_url } = ctx.config;
  const known = await knownRepositories(ctx);
  const webhookSecret = github && (await ctx.secrets.find(github.webhook_secret).catch(() => undefined));
  return {
    identity_provider: { configured: auth !== undefined, issuer: auth?.issuer ?? null },
    github: {
      configured: github !== undefined,
      api_url: github ? apiUrlOf(github) : null,
      authentication: github?.app ? 'app' : github?.token ? 'token' : null,
      webhook_url: `${public_url}/api/v1/webhooks/github`,
      webhook_secret_set: webhookSecret !== undefined,
      organizations: await Promise.all(
        (github?.organizations ?? []).map((name) => organizationStatus(ctx, name, known)),
      ),
    },
  };
}

/** Which of a new installation's first steps are done. */
export async function describeSetup(ctx: Context): Promise<Setup> {
  const { auth, github } = ctx.config;
  const names = (github?.organizations ?? []).map((name) => name.toLowerCase());
  const records = await ctx.store.getMany(organizationRecords, names);
  return {
    identity_provider: auth !== undefined,
    github: names.length > 0 && (github?.app ?? github?.token) !== undefined,
    first_crawl: records.some((record) => record?.listed_at !== undefined),
  };
}
