import type { Page, Paging } from '../../schemas/common.ts';
import type {
  ConnectionTest,
  DirectoryStatus,
  DirectorySyncStatus,
  UnmatchedAccount,
} from '../../schemas/people.ts';
import type { Context } from '../platform/context.ts';
import { PorticoError } from '../platform/errors.ts';
import { JobPauseError } from '../platform/jobs/job.ts';
import { OktaClient } from '../platform/okta/client.ts';
import { mapPage, toPage } from '../platform/paging.ts';
import { loadGroupReport } from './group-report.ts';
import { DIRECTORY_SYNC, getListings, toListingKey } from './internal/listings.ts';
import { loadRoster } from './roster.ts';
import { createSyncRecord } from './sync-jobs.ts';

export async function loadDirectoryStatus(ctx: Context): Promise<DirectoryStatus> {
  const { directory } = ctx.config;
  const { tables, colleagues } = await loadRoster(ctx);
  const getStatus = (
    id: string,
    about: Pick<DirectorySyncStatus, 'source' | 'target'>,
  ): DirectorySyncStatus => {
    const { type, key, confirmed_deactivations, ...status } =
      tables.byKey('sync').get(id) ?? createSyncRecord(id);
    return { ...about, ...status };
  };
  return {
    directory: directory
      ? { domain: directory.domain, credentials: directory.service_app ? 'service_app' : 'api_token' }
      : null,
    people: colleagues.length,
    linked: colleagues.filter(({ github }) => github).length,
    groups: directory ? tables.byKey('group').size : 0,
    ...(await loadGroupReport(ctx)),
    syncs: [
      ...(directory ? [getStatus(DIRECTORY_SYNC, { source: 'directory', target: directory.domain })] : []),
      ...getListings(ctx.config).map((listing) => getStatus(toListingKey(listing), listing)),
    ],
  };
}

export async function testOktaConnection(ctx: Context): Promise<ConnectionTest> {
  try {
    await new OktaClient(ctx).checkAccess();
    return { ok: true, message: 'Okta accepted the credentials, and they may read users and groups.' };
  } catch (error) {
    if (error instanceof PorticoError || error instanceof JobPauseError)
      return { ok: false, message: error.message };
    throw error;
  }
}

export async function listUnmatchedAccounts(ctx: Context, paging: Paging): Promise<Page<UnmatchedAccount>> {
  const { unmatched } = await loadRoster(ctx);
  return mapPage(toPage(unmatched, paging), ({ login, name }) => ({ github_username: login, name }));
}
