import type { Context } from '../platform/context.ts';
import { sameValue } from '../platform/digest.ts';
import { handleJob, jobs, Pause, type JobHandler, type JobRun } from '../platform/jobs/job.ts';
import { LEASE_MS } from '../platform/jobs/runner.ts';
import type { Collection } from '../platform/store/collection.ts';
import { purgeOrganization } from './jobs.ts';
import {
  apiKeys,
  blankOrganization,
  organizations,
  readOrganization,
  users,
  type UserRecord,
} from './records.ts';
import { allUsers } from './users.ts';

declare module '../platform/feature.ts' {
  interface Feature {
    /** Deletes what the feature's global collections hold about the tenant. Its other collections are emptied for it. */
    onPurge?: (ctx: Context) => Promise<void>;
  }
}

const DOCUMENTS_AT_ONCE = 100;

/** Someone whose own organization it was keeps only their id, which other organizations may list. */
function released({ tenant }: Context, user: UserRecord): UserRecord {
  const member_of = user.member_of.filter((id) => id !== tenant);
  if (user.tenant !== tenant) return { ...user, member_of };
  const nameless = {
    ...user,
    member_of,
    name: user.sub,
    email: null,
    provider_groups: [],
    directory_groups: [],
  };
  return sameValue(user, nameless) ? user : { ...nameless, login_epoch: user.login_epoch + 1 };
}

const release = (ctx: Context, sub: string) =>
  ctx.store.transaction(async (tx) => {
    const before = await tx.get(users, sub);
    const after = before && released(ctx, before);
    if (after && !sameValue(before, after)) tx.put(users, sub, after);
  });

/** What the collections of the whole installation hold about the tenant. */
async function purgeShared(ctx: Context, ownJob: string): Promise<void> {
  const { store, tenant } = ctx;
  const ofTenant = { equal: { tenant } };
  for await (const { id } of store.queryAll(jobs, 'ofTenant', ofTenant))
    if (id !== ownJob) await store.delete(jobs, id);
  for await (const { hash } of store.queryAll(apiKeys, 'ofTenant', ofTenant))
    await store.delete(apiKeys, hash);
  for (const { onPurge } of ctx.features) await onPurge?.(ctx);
  for await (const { sub } of allUsers(ctx)) await release(ctx, sub);
  for (const { sub } of (await readOrganization(store, tenant)).members) await release(ctx, sub);
  await store.put(organizations, tenant, { ...blankOrganization(tenant), deleted: true });
}

/** Says whether there was anything to delete. */
async function purgeOwn(
  ctx: Context,
  run: JobRun<null>,
  collections: Collection<unknown>[],
): Promise<boolean> {
  let foundAny = false;
  for (const collection of collections.filter(({ global }) => !global)) {
    while ((await ctx.store.deleteSome(collection, DOCUMENTS_AT_ONCE)) > 0) {
      foundAny = true;
      if (run.isOutOfTime()) throw new Pause();
    }
  }
  return foundAny;
}

/** Erases a deleted organization. What is left to do is what is still there, so it needs no checkpoint. */
export const purgeHandler = (loadCollections: () => Promise<Collection<unknown>[]>): JobHandler =>
  handleJob({
    job: purgeOrganization,
    async run(ctx, run) {
      if (!(await readOrganization(ctx.store, ctx.tenant)).deleted) return;
      await purgeShared(ctx, run.id);
      if (await purgeOwn(ctx, run, await loadCollections()))
        throw new Pause(ctx.clock.now() + LEASE_MS, 'work that was under way may still write');
    },
  });
