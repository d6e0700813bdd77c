import { syncPerson } from '../../access/jobs.ts';
import { getUser } from '../../access/users.ts';
import { handleJob } from '../../platform/jobs/job.ts';
import { fetchPerson } from '../fetch-person.ts';
import { toGroupEntries } from '../memberships.ts';
import { readEntry, saveEntry } from '../records.ts';
import { changedAccount } from './accounts.ts';
import { alignUser } from './align-user.ts';
import { failForGood } from './directory-sync.ts';

export const syncPersonHandler = handleJob({
  job: syncPerson,
  async run(ctx, { payload: { sub } }) {
    const user = ctx.config.directory && (await getUser(ctx, sub));
    const found = user && (await fetchPerson(ctx, user).catch(failForGood));
    if (!user || !found) return;
    const groups = toGroupEntries(ctx.config.directory, found.groups);
    await ctx.store.transaction(async (tx) => {
      const before = await readEntry(tx, 'account', found.user.id);
      const account = changedAccount(before, found.user, found.memberships, ctx.clock.now());
      if (!account) return;
      const known = await Promise.all(groups.map(({ type, key }) => readEntry(tx, type, key)));
      for (const entry of [account, ...groups.filter((_, at) => !known[at])]) saveEntry(ctx, tx, entry);
    });
    await alignUser(ctx, user, { active: found.user.active, ...found.memberships });
  },
});
