import type { Page, Paging } from '../../schemas/common.ts';
import type { ConnectionTest, DirectoryStatus, SyncStatus, UnmatchedAccount } from '../../schemas/people.ts';
import type { Context } from '../platform/context.ts';
import { PorticoError } from '../platform/errors.ts';
import { Pause } from '../platform/jobs/job.ts';
import { Okta } from '../platform/okta/client.ts';
import { mapPage, pageOf } from '../platform/paging.ts';
import { reportGroups } from './group-report.ts';
import { DIRECTORY_SYNC, listingKey, listingsOf } from './listings.ts';
import { rosterOf } from './roster.ts';
import { neverSynced } from './sync/jobs.ts';

export async function directoryStatus(ctx: Context): Promise<DirectoryStatus> {
  const { directory } = ctx.config;
  const { tables, colleagues } = await rosterOf(ctx);
  const statusOf = (id: string, about: Pick<SyncStatus, 'source' | 'target'>): SyncStatus => {
    const { type, key, confirmed_deactivations, ...status } = tables.of('sync').get(id) ?? neverSynced(id);
    return { ...about, ...status };
  };
  return {
    directory: directory
      ? { domain: directory.domain, credentials: directory.service_app ? 'service_app' : 'api_token' }
      : null,
    people: colleagues.length,
    linked: colleagues.filter(({ github }) => github).length,
    groups: directory ? tables.of('group').size : 0,
    ...(await reportGroups(ctx)),
    syncs: [
      ...(directory ? [statusOf(DIRECTORY_SYNC, { source: 'directory', target: directory.domain })] : []),
      ...listingsOf(ctx.config).map((listing) => statusOf(listingKey(listing), listing)),
    ],
  };
}

export async function testConnection(ctx: Context): Promise<ConnectionTest> {
  try {
    await new Okta(ctx).check();
    return { ok: true, message: 'Okta accepted the credentials, and they may read users and groups.' };
  } catch (error) {
    if (error instanceof PorticoError || error instanceof Pause) return { ok: false, message: error.message };
    throw error;
  }
}

export async function listUnmatched(ctx: Context, paging: Paging): Promise<Page<UnmatchedAccount>> {
  const { unmatched } = await rosterOf(ctx);
  return mapPage(pageOf(unmatched, paging), ({ login, name }) => ({ github_username: login, name }));
}
