import type { Page, Paging } from '../../schemas/common.ts';
import type {
  CrawledRepository,
  Integrations,
  OrganizationStatus,
  SetupProgress,
} from '../../schemas/crawl.ts';
import type { Context } from '../platform/context.ts';
import { getErrorMessage } from '../platform/errors.ts';
import { connectGitHub } from '../platform/github/client.ts';
import { fetchQuotas } from '../platform/github/credentials.ts';
import { getApiUrl, requireGitHubSettings } from '../platform/github/settings.ts';
import { JobPauseError } from '../platform/jobs/job.ts';
import { toPage } from '../platform/paging.ts';
import {
  getOrganizationKey,
  loadKnownRepositories,
  organizationCrawls,
  type RepositoryRecord,
} from './records.ts';
import { loadHoldReasons } from './removals.ts';

function describeRepository(record: RepositoryRecord, stale: string | undefined): CrawledRepository {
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
  const [known, held] = await Promise.all([loadKnownRepositories(ctx), loadHoldReasons(ctx)]);
  const names = [...new Set(known.map(({ repository }) => getOrganizationKey(repository)))];
  const organizations = await ctx.store.getMany(organizationCrawls, names);
  const findStaleReason = ({ stale, repository }: RepositoryRecord) =>
    stale ?? held.get(repository.id) ?? organizations[names.indexOf(getOrganizationKey(repository))]?.error;
  const rows = known
    .map((record) => describeRepository(record, findStaleReason(record)))
    .filter(
      (row) =>
        row.full_name.toLowerCase().includes(q.trim().toLowerCase()) && (!status || row.status === status),
    )
    .sort((a, b) => a.full_name.localeCompare(b.full_name));
  return toPage(rows, paging);
}

async function fetchQuota(ctx: Context, organization: string): Promise<OrganizationStatus['quota']> {
  const percent = requireGitHubSettings(ctx).crawl.quota_reserve_percent;
  return (await fetchQuotas(await connectGitHub(ctx, organization))).map(({ resetAt, ...quota }) => ({
    ...quota,
    reserve: Math.floor((quota.limit * percent) / 100),
    reset_at: new Date(resetAt).toISOString(),
  }));
}

async function fetchOrganizationStatus(
  ctx: Context,
  name: string,
  known: RepositoryRecord[],
): Promise<OrganizationStatus> {
  const key = name.toLowerCase();
  const record = await ctx.store.get(organizationCrawls, key);
  const live = await fetchQuota(ctx, name).then(
    (quota) => ({ quota, error: undefined, isFailing: false }),
    (error: unknown) => ({
      quota: [],
      error: getErrorMessage(error),
      isFailing: !(error instanceof JobPauseError),
    }),
  );
  return {
    name,
    status: live.isFailing || record?.error ? 'failing' : record?.listed_at ? 'ok' : 'not_crawled',
    error: live.error ?? record?.error ?? null,
    repositories: known.filter(({ repository }) => getOrganizationKey(repository) === key).length,
    skipped_repositories: record?.skipped ?? 0,
    listed_at: record?.listed_at ?? null,
    quota: live.quota,
  };
}

export async function describeIntegrations(ctx: Context): Promise<Integrations> {
  const { auth, github, public_url } = ctx.config;
  const known = await loadKnownRepositories(ctx);
  const webhookSecret = github && (await ctx.secrets.find(github.webhook_secret).catch(() => undefined));
  return {
    identity_provider: { configured: auth !== undefined, issuer: auth?.issuer ?? null },
    github: {
      configured: github !== undefined,
      api_url: github ? getApiUrl(github) : null,
      authentication: github?.app ? 'app' : github?.token ? 'token' : null,
      webhook_url: `${public_url}/api/v1/webhooks/github`,
      webhook_secret_set: webhookSecret !== undefined,
      organizations: await Promise.all(
        (github?.organizations ?? []).map((name) => fetchOrganizationStatus(ctx, name, known)),
      ),
    },
  };
}

/** Which of a new installation's first steps are done. */
export async function describeSetup(ctx: Context): Promise<SetupProgress> {
  const { auth, github } = ctx.config;
  const names = (github?.organizations ?? []).map((name) => name.toLowerCase());
  const records = await ctx.store.getMany(organizationCrawls, names);
  return {
    identity_provider: auth !== undefined,
    github: names.length > 0 && (github?.app ?? github?.token) !== undefined,
    first_crawl: records.some((record) => record?.listed_at !== undefined),
  };
}
