import { syncPerson } from '../../../access/records.ts';
import { loadUser } from '../../../access/users.ts';
import { defineJobHandler } from '../../../platform/jobs/job.ts';
import { loadEntry, saveEntry } from '../../records.ts';
import { fetchPerson } from '../fetch-person.ts';
import { toGroupEntries } from '../memberships.ts';
import { toChangedAccount } from './accounts.ts';
import { alignUser } from './align-user.ts';
import { rethrowForJob } from './directory-sync.ts';

export const syncPersonHandler = defineJobHandler({
  job: syncPerson,
  async run(ctx, { payload: { sub } }) {
    const user = ctx.config.directory && (await loadUser(ctx, sub));
    const found = user && (await fetchPerson(ctx, user).catch(rethrowForJob));
    if (!user || !found) return;
    const groups = toGroupEntries(ctx.config.directory, found.groups);
    await ctx.store.transaction(async (tx) => {
      const before = await loadEntry(tx, 'account', found.user.id);
      const account = toChangedAccount(before, found.user, found.memberships, ctx.clock.now());
      if (!account) return;
      const known = await Promise.all(groups.map(({ type, key }) => loadEntry(tx, type, key)));
      for (const entry of [account, ...groups.filter((_, at) => !known[at])]) saveEntry(ctx, tx, entry);
    });
    await alignUser(ctx, user, { active: found.user.active, ...found.memberships });
  },
});
