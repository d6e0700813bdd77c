import type { UserRecord } from '../../access/records.ts';
import { allUsers, dropProviderGroups } from '../../access/users.ts';
import { fold } from '../../core/reference.ts';
import type { Context } from '../../platform/context.ts';
import { sameValue } from '../../platform/digest.ts';
import { PorticoError } from '../../platform/errors.ts';
import { getTrustedEmail } from '../../platform/identity/trusted-email.ts';
import { handleJob, Pause, PermanentFailure } from '../../platform/jobs/job.ts';
import { peopleLimits } from '../../platform/limits/people.ts';
import { OktaError } from '../../platform/okta/transport.ts';
import { colleagueOf } from '../identify.ts';
import { DIRECTORY_SYNC } from '../listings.ts';
import { NO_MEMBERSHIPS, toGroupEntries, toMemberships } from '../memberships.ts';
import { idOf, readEntry, tablesOf, writeEntries, type Account, type Tables } from '../records.ts';
import { rosterOf, type Roster } from '../roster.ts';
import { changedAccount } from './accounts.ts';
import { alignUser } from './align-user.ts';
import { reportSync, syncDirectory, type Outcome } from './jobs.ts';
import { readDirectory, type Directory } from './read-directory.ts';

function accountChanges(ctx: Context, tables: Tables, { users, memberships, startedAt }: Directory) {
  const now = ctx.clock.now();
  const stored = tables.of('account');
  // A first sign-in may have fetched someone since this sync read past them, and its word is newer.
  const isNewer = (account: Account | undefined) => account !== undefined && account.updated_at > startedAt;
  const changed = [...users.values()].flatMap((user) => {
    const before = stored.get(user.id);
    const own = toMemberships(ctx.config.directory, memberships.get(user.id) ?? []);
    return isNewer(before) ? [] : (changedAccount(before, user, own, now) ?? []);
  });
  const missing = [...stored.values()]
    .filter((account) => account.active && !users.has(account.key) && !isNewer(account))
    .map((account) => ({ ...account, active: false, ...NO_MEMBERSHIPS, updated_at: now }));
  return { changed, missing };
}

/** Credentials that have lost a right see a smaller directory, with no error to say so. */
async function mayDeactivate(ctx: Context, count: number, tables: Tables): Promise<boolean> {
  const active = tables.all('account').filter((account) => account.active).length;
  const share = (active * (ctx.config.directory?.max_deactivation_percent ?? 0)) / 100;
  if (count <= share || (count <= peopleLimits.unguardedDeactivations && count < active)) return true;
  return count <= ((await readEntry(ctx.store, 'sync', DIRECTORY_SYNC))?.confirmed_deactivations ?? 0);
}

async function apply(ctx: Context, directory: Directory): Promise<Outcome> {
  const tables = await tablesOf(ctx);
  const { changed, missing } = accountChanges(ctx, tables, directory);
  if (!(await mayDeactivate(ctx, missing.length, tables))) {
    const message = `Okta no longer lists ${missing.length} people, so nothing was changed. Check that the credentials can still see everyone, or confirm the deactivations.`;
    ctx.log.error({ missing: missing.length }, 'A directory sync waits for an admin');
    return { state: 'held', message, held_deactivations: missing.length };
  }
  const groups = toGroupEntries(ctx.config.directory, directory.groups);
  const changedGroups = groups.filter((each) => !sameValue(each, tables.of(each.type).get(each.key)));
  const kept = new Set(groups.map(idOf));
  const goneGroups = [...tables.all('group'), ...tables.all('imported_group')].filter(
    (each) => !kept.has(idOf(each)),
  );
  const saved = [...changedGroups, ...changed, ...missing];
  await writeEntries(ctx, saved, goneGroups);
  const people = [...directory.users.values()].filter(({ active }) => active).length;
  return { state: 'succeeded', people, changed: saved.length + goneGroups.length, held_deactivations: 0 };
}

/** An address that is former, untrusted or known only to GitHub can shut someone out, but gives no groups. */
function accountOf(ctx: Context, roster: Roster, user: UserRecord): Account | undefined {
  const account = colleagueOf(roster, user.sub, user.email)?.account;
  const email = getTrustedEmail(ctx.config.auth, user);
  const isCertain = account?.key === user.sub || [account?.email, account?.login].includes(email ?? '');
  return isCertain || !account?.active ? account : undefined;
}

/** Someone may join a group, sign in and leave it between two syncs. Their API keys must not keep it. */
function groupsLeft(roster: Roster, user: UserRecord, readAt: number): string[] {
  // Only the provider's own directory can say that its word is out of date.
  const account = roster.withAccountId(user.sub)?.account;
  if (!account || Date.parse(user.last_sign_in_at ?? user.created_at) > readAt) return [];
  const own = new Set([...account.groups, ...roster.listUntrustedGroups(account)].map(fold));
  return user.provider_groups.filter((name) => roster.findGroup(name) && !own.has(fold(name)));
}

async function alignUsers(ctx: Context, readAt: number, isOutOfTime: () => boolean): Promise<void> {
  for await (const user of allUsers(ctx)) {
    if (isOutOfTime()) throw new Pause();
    const roster = await rosterOf(ctx);
    await alignUser(ctx, user, accountOf(ctx, roster, user));
    const left = groupsLeft(roster, user, readAt);
    if (left.length > 0) await dropProviderGroups(ctx, user.sub, left);
  }
}

/** Wrong settings and refused credentials stay so, however often a job tries. */
export function failForGood(error: unknown): never {
  const mayPass = !(error instanceof PorticoError) || (error instanceof OktaError && error.mayPass);
  throw mayPass ? error : new PermanentFailure(error.message, { cause: error });
}

export const syncDirectoryHandler = handleJob({
  job: syncDirectory,
  async run(ctx, run) {
    if (!ctx.config.directory) return;
    const directory = await readDirectory(ctx, run).catch(failForGood);
    const outcome = await apply(ctx, directory);
    // A held sync leaves old records, which would give back groups that the provider has taken away.
    if (outcome.state !== 'held') await alignUsers(ctx, directory.startedAt, () => run.isOutOfTime());
    await reportSync(ctx, DIRECTORY_SYNC, { ...outcome, confirmed_deactivations: 0 });
  },
  onFailed: (ctx, _payload, message) =>
    reportSync(ctx, DIRECTORY_SYNC, { state: 'failed', message, confirmed_deactivations: 0 }),
});
