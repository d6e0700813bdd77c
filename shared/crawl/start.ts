import { randomUUID } from 'node:crypto';
import type { RecrawlStarted } from '../../schemas/crawl.ts';
import type { OperationStarted } from '../../schemas/operations.ts';
import { toBatches } from '../core/batches.ts';
import { parseRepositoryName } from '../core/repository.ts';
import { startOperation } from '../operations/progress.ts';
import { audit } from '../platform/audit.ts';
import type { Context } from '../platform/context.ts';
import { requireGitHubSettings } from '../platform/github/settings.ts';
import { getOrganizationKey, loadKnownRepositories, repositoryRecords, saveRepository } from './records.ts';
import { requestListing } from './requests.ts';

const RESETS_PER_COMMIT = 200;

/** Those in the settings, and any that has left them and still has repositories in the catalog. */
async function loadOrganizationKeys(ctx: Context): Promise<string[]> {
  if (!ctx.config.github) return [];
  const configured = ctx.config.github.organizations.map((login) => login.toLowerCase());
  const known = (await loadKnownRepositories(ctx)).map(({ repository }) => getOrganizationKey(repository));
  return [...new Set([...configured, ...known])];
}

/** The incremental crawl. The hourly one is not audited, since nobody asked for it. */
export async function startCrawl(ctx: Context, { audited = true } = {}): Promise<OperationStarted> {
  requireGitHubSettings(ctx);
  const organizations = await loadOrganizationKeys(ctx);
  return ctx.store.transaction((tx) => {
    const operation = startOperation(ctx, tx, 'crawl');
    for (const organization of organizations) requestListing(ctx, tx, organization, operation);
    if (audited) audit(ctx, tx, { action: 'operation.started', id: operation, name: 'crawl' });
    return { message: 'Crawl started', operation_id: operation };
  });
}

/** Marks repositories so that whichever crawl comes next fetches all of them. Returns their documents' count. */
async function markForRecrawl(ctx: Context, ids: string[]): Promise<number> {
  let documents = 0;
  for (const batch of toBatches(ids, { count: RESETS_PER_COMMIT })) {
    documents += await ctx.store.transaction(async (tx) => {
      const records = (await tx.getMany(repositoryRecords, batch)).filter((record) => record !== undefined);
      const recrawl = randomUUID();
      for (const record of records) saveRepository(ctx, tx, record.repository.id, { ...record, recrawl });
      return records.reduce((sum, record) => sum + (record.recrawl ? 0 : record.documents), 0);
    });
  }
  return documents;
}

/** Fetches everything again, from all repositories or those named. */
export async function startRecrawl(ctx: Context, repositories?: string[]): Promise<RecrawlStarted> {
  const names = repositories && new Set(repositories.map((name) => name.toLowerCase()));
  const ids = (await loadKnownRepositories(ctx))
    .filter(({ repository }) => names?.has(repository.full_name.toLowerCase()) ?? true)
    .map(({ repository }) => String(repository.id));
  const counts = { reset_documents: await markForRecrawl(ctx, ids), reset_repositories: ids.length };
  const owners = names && new Set([...names].map((name) => parseRepositoryName(name).owner));
  const organizations = (await loadOrganizationKeys(ctx)).filter((each) => owners?.has(each) ?? true);

  const { operation, tickets } = await ctx.store.transaction((tx) => {
    const id = startOperation(ctx, tx, 'recrawl');
    audit(ctx, tx, { action: 'operation.started', id, name: 'recrawl', after: { repositories, ...counts } });
    return { operation: id, tickets: organizations.map((each) => requestListing(ctx, tx, each, id)) };
  });
  const isUnsent = tickets.some(({ publishError }) => publishError !== undefined);
  return {
    message: isUnsent
      ? 'Recrawl state reset; immediate trigger failed (will run on next scheduler tick)'
      : 'Recrawl started',
    scope: repositories ? 'filtered' : 'tenant',
    repositories,
    ...counts,
    operation_id: operation,
    trigger_error: isUnsent ? 'could not reach crawler service' : undefined,
  };
}
