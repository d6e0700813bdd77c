import { audit } from '../platform/audit.ts';
import { getIsoNow } from '../platform/clock.ts';
import type { Context } from '../platform/context.ts';
import { notConfigured } from '../platform/errors.ts';
import type { AccountListing } from '../platform/github/identities.ts';
import { enqueue } from '../platform/jobs/enqueue.ts';
import { defineJob } from '../platform/jobs/job.ts';
import type { Transaction } from '../platform/store/transaction.ts';
import { DIRECTORY_SYNC, getListings, toListingKey } from './internal/listings.ts';
import type { PagingProgress } from './internal/sync/gather.ts';
import { loadEntry, saveEntry, type SyncRecord } from './records.ts';

export interface DirectoryCursor {
  reading: 'users' | 'groups' | 'members';
  /** The address of the next page, past the first. */
  next?: string;
  /** The ids of the groups whose members are still to be read. */
  groups: string[];
}

export const syncDirectoryJob = defineJob<null, PagingProgress<DirectoryCursor>>(
  'people.sync-directory',
  'sync',
);
export const syncListingJob = defineJob<AccountListing, PagingProgress<{ after?: string }>>(
  'people.sync-github',
  'sync',
);

export const createSyncRecord = (key: string): SyncRecord => ({
  type: 'sync',
  key,
  state: 'never',
  message: null,
  finished_at: null,
  succeeded_at: null,
  people: 0,
  changed: 0,
  held_deactivations: 0,
});

const listSyncKeys = ({ config }: Context): string[] => [
  ...(config.directory ? [DIRECTORY_SYNC] : []),
  ...getListings(config).map(toListingKey),
];

function enqueueSyncs(ctx: Context, tx: Transaction): void {
  if (ctx.config.directory) enqueue(ctx, tx, syncDirectoryJob, null, { key: DIRECTORY_SYNC });
  for (const listing of getListings(ctx.config)) {
    enqueue(ctx, tx, syncListingJob, listing, { key: toListingKey(listing) });
  }
}

export const scheduleSyncs = (ctx: Context): Promise<void> =>
  ctx.store.transaction((tx) => enqueueSyncs(ctx, tx));

/** With `confirm`, the next sync may deactivate as many people as the last one held back, and no more. */
export async function requestPeopleSync(ctx: Context, confirm: boolean): Promise<void> {
  const keys = listSyncKeys(ctx);
  if (keys.length === 0) {
    throw notConfigured('There is nothing to sync. Add a directory or a github section to the settings.');
  }
  await ctx.store.transaction(async (tx) => {
    const read = async (key: string) => (await loadEntry(tx, 'sync', key)) ?? createSyncRecord(key);
    let confirmed = 0;
    for (const sync of await Promise.all(keys.map(read))) {
      const confirmed_deactivations = confirm ? sync.held_deactivations : 0;
      confirmed += confirmed_deactivations;
      saveEntry(ctx, tx, { ...sync, state: 'running', confirmed_deactivations });
    }
    enqueueSyncs(ctx, tx);
    const after = { confirmed_deactivations: confirmed };
    audit(ctx, tx, { action: 'directory.sync_requested', id: DIRECTORY_SYNC, name: 'People', after });
  });
}

export type PeopleSyncOutcome = Pick<SyncRecord, 'state'> & Partial<Omit<SyncRecord, 'type' | 'key'>>;

/** Records how a sync ended, for the admin's page and for the lookup's dates. */
export const recordSync = (ctx: Context, key: string, outcome: PeopleSyncOutcome): Promise<void> =>
  ctx.store.transaction(async (tx) => {
    const before = (await loadEntry(tx, 'sync', key)) ?? createSyncRecord(key);
    const now = getIsoNow(ctx.clock);
    const succeeded_at = outcome.state === 'succeeded' ? now : before.succeeded_at;
    saveEntry(ctx, tx, { ...before, message: null, finished_at: now, succeeded_at, ...outcome });
    if (outcome.changed) {
      const { people, changed } = outcome;
      audit(ctx, tx, { action: 'directory.synced', id: key, name: key, after: { people, changed } });
    }
  });
