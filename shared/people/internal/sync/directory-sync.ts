import type { UserRecord } from '../../../access/records.ts';
import { dropProviderGroups, scanUsers } from '../../../access/users.ts';
import { foldCase } from '../../../core/reference.ts';
import type { Context } from '../../../platform/context.ts';
import { isSameValue } from '../../../platform/digest.ts';
import { PorticoError } from '../../../platform/errors.ts';
import { getTrustedEmail } from '../../../platform/identity/trusted-email.ts';
import { defineJobHandler, JobPauseError, PermanentJobError } from '../../../platform/jobs/job.ts';
import { peopleLimits } from '../../../platform/limits/people.ts';
import { OktaError } from '../../../platform/okta/transport.ts';
import { findColleague } from '../../identify.ts';
import {
  loadEntry,
  loadPeopleTables,
  toEntryId,
  writeEntries,
  type DirectoryAccount,
  type PeopleTables,
} from '../../records.ts';
import { loadRoster, type Roster } from '../../roster.ts';
import { recordSync, syncDirectoryJob, type PeopleSyncOutcome } from '../../sync-jobs.ts';
import { DIRECTORY_SYNC } from '../listings.ts';
import { NO_MEMBERSHIPS, toGroupEntries, toMemberships } from '../memberships.ts';
import { toChangedAccount } from './accounts.ts';
import { alignUser } from './align-user.ts';
import { fetchDirectory, type DirectorySnapshot } from './read-directory.ts';

function diffAccounts(
  ctx: Context,
  tables: PeopleTables,
  { users, memberships, startedAt }: DirectorySnapshot,
) {
  const now = ctx.clock.now();
  const stored = tables.byKey('account');
  // A first sign-in may have fetched someone after this sync read them, and that record is newer.
  const isNewer = (account: DirectoryAccount | undefined) =>
    account !== undefined && account.updated_at > startedAt;
  const changed = [...users.values()].flatMap((user) => {
    const before = stored.get(user.id);
    const own = toMemberships(ctx.config.directory, memberships.get(user.id) ?? []);
    return isNewer(before) ? [] : (toChangedAccount(before, user, own, now) ?? []);
  });
  const missing = [...stored.values()]
    .filter((account) => account.active && !users.has(account.key) && !isNewer(account))
    .map((account) => ({ ...account, active: false, ...NO_MEMBERSHIPS, updated_at: now }));
  return { changed, missing };
}

/** Credentials that have lost a right see a smaller directory, with no error to say so. */
async function mayDeactivate(ctx: Context, count: number, tables: PeopleTables): Promise<boolean> {
  const active = tables.all('account').filter((account) => account.active).length;
  const share = (active * (ctx.config.directory?.max_deactivation_percent ?? 0)) / 100;
  if (count <= share || (count <= peopleLimits.unguardedDeactivations && count < active)) return true;
  return count <= ((await loadEntry(ctx.store, 'sync', DIRECTORY_SYNC))?.confirmed_deactivations ?? 0);
}

async function applyDirectory(ctx: Context, directory: DirectorySnapshot): Promise<PeopleSyncOutcome> {
  const tables = await loadPeopleTables(ctx);
  const { changed, missing } = diffAccounts(ctx, tables, directory);
  if (!(await mayDeactivate(ctx, missing.length, tables))) {
    const message = `Okta no longer lists ${missing.length} people, so nothing was changed. Check that the credentials can still see everyone, or confirm the deactivations.`;
    ctx.log.error({ missing: missing.length }, 'A directory sync waits for an admin');
    return { state: 'held', message, held_deactivations: missing.length };
  }
  const groups = toGroupEntries(ctx.config.directory, directory.groups);
  const changedGroups = groups.filter((each) => !isSameValue(each, tables.byKey(each.type).get(each.key)));
  const kept = new Set(groups.map(toEntryId));
  const goneGroups = [...tables.all('group'), ...tables.all('imported_group')].filter(
    (each) => !kept.has(toEntryId(each)),
  );
  const saved = [...changedGroups, ...changed, ...missing];
  await writeEntries(ctx, saved, goneGroups);
  const people = [...directory.users.values()].filter(({ active }) => active).length;
  return { state: 'succeeded', people, changed: saved.length + goneGroups.length, held_deactivations: 0 };
}

/** An address that is former, untrusted or known only to GitHub can shut someone out, but gives no groups. */
function findAccount(ctx: Context, roster: Roster, user: UserRecord): DirectoryAccount | undefined {
  const account = findColleague(roster, user.sub, user.email)?.account;
  const email = getTrustedEmail(ctx.config.auth, user);
  const isCertain = account?.key === user.sub || [account?.email, account?.login].includes(email ?? '');
  return isCertain || !account?.active ? account : undefined;
}

/** Someone may join a group, sign in and leave it between two syncs. Their API keys must not keep it. */
function listGroupsLeft(roster: Roster, user: UserRecord, readAt: number): string[] {
  // Matches by id only: the directory may overrule a sign-in's groups only if it is the same provider.
  const account = roster.findByAccountId(user.sub)?.account;
  if (!account || Date.parse(user.last_sign_in_at ?? user.created_at) > readAt) return [];
  const own = new Set([...account.groups, ...roster.listUntrustedGroups(account)].map(foldCase));
  return user.provider_groups.filter((name) => roster.findGroup(name) && !own.has(foldCase(name)));
}

async function alignUsers(ctx: Context, readAt: number, isOutOfTime: () => boolean): Promise<void> {
  for await (const user of scanUsers(ctx)) {
    if (isOutOfTime()) throw new JobPauseError();
    const roster = await loadRoster(ctx);
    await alignUser(ctx, user, findAccount(ctx, roster, user));
    const left = listGroupsLeft(roster, user, readAt);
    if (left.length > 0) await dropProviderGroups(ctx, user.sub, left);
  }
}

/** Rethrows, as permanent if a retry cannot help, as with wrong settings or refused credentials. */
export function rethrowForJob(error: unknown): never {
  const isTransient = !(error instanceof PorticoError) || (error instanceof OktaError && error.isTransient);
  throw isTransient ? error : new PermanentJobError(error.message, { cause: error });
}

export const syncDirectoryHandler = defineJobHandler({
  job: syncDirectoryJob,
  async run(ctx, run) {
    if (!ctx.config.directory) return;
    const directory = await fetchDirectory(ctx, run).catch(rethrowForJob);
    const outcome = await applyDirectory(ctx, directory);
    // A held sync leaves old records, which would give back groups that the provider has taken away.
    if (outcome.state !== 'held') await alignUsers(ctx, directory.startedAt, () => run.isOutOfTime());
    await recordSync(ctx, DIRECTORY_SYNC, { ...outcome, confirmed_deactivations: 0 });
  },
  onFailed: (ctx, _payload, message) =>
    recordSync(ctx, DIRECTORY_SYNC, { state: 'failed', message, confirmed_deactivations: 0 }),
});
