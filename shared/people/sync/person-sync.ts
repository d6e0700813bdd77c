import { syncPerson } from '../../access/jobs.ts';
import { getUser } from '../../access/users.ts';
import { handleJob } from '../../platform/jobs/job.ts';
import { fetchPerson } from '../fetch-person.ts';
import { readEntry, saveEntry } from '../records.ts';
import { changedAccount, toGroup } from './accounts.ts';
import { alignUser } from './align-user.ts';
import { failForGood } from './directory-sync.ts';

export const syncPersonHandler = handleJob({
  job: syncPerson,
  async run(ctx, { payload: { sub } }) {
    const user = ctx.config.directory && (await getUser(ctx, sub));
    const found = user && (await fetchPerson(ctx, user).catch(failForGood));
    if (!user || !found) return;
    const groups = found.groups.map(toGroup);
    await ctx.store.transaction(async (tx) => {
      const before = await readEntry(tx, 'account', found.user.id);
      const account = changedAccount(before, found.user, found.groupNames, ctx.clock.now());
      if (!account) return;
      const known = await Promise.all(groups.map(({ key }) => readEntry(tx, 'group', key)));
      for (const entry of [account, ...groups.filter((_, at) => !known[at])]) saveEntry(ctx, tx, entry);
    });
    await alignUser(ctx, user, { active: found.user.active, groups: found.groupNames });
  },
});
