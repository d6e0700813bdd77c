import type { Context } from '../platform/context.ts';
import { isSameValue } from '../platform/digest.ts';
import { defineJobHandler, JobPauseError, jobs, type JobHandler, type JobRun } from '../platform/jobs/job.ts';
import { LEASE_MS } from '../platform/jobs/runner.ts';
import type { Collection } from '../platform/store/collection.ts';
import {
  apiKeys,
  createBlankOrganization,
  organizations,
  purgeOrganization,
  readOrganization,
  users,
  type UserRecord,
} from './records.ts';
import { scanUsers } from './users.ts';

declare module '../platform/feature.ts' {
  interface Feature {
    /** Deletes what the feature's global collections hold about the tenant. Its other collections are emptied for it. */
    onPurge?: (ctx: Context) => Promise<void>;
  }
}

const DOCUMENTS_AT_ONCE = 100;

/** A user of the deleted organization keeps only their id, since other organizations may list them. */
function withoutTenant({ tenant }: Context, user: UserRecord): UserRecord {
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
  return isSameValue(user, nameless) ? user : { ...nameless, login_epoch: user.login_epoch + 1 };
}

const detachUser = (ctx: Context, sub: string) =>
  ctx.store.transaction(async (tx) => {
    const before = await tx.get(users, sub);
    const after = before && withoutTenant(ctx, before);
    if (after && !isSameValue(before, after)) tx.put(users, sub, after);
  });

/** Removes the tenant's documents from the collections that all tenants share. */
async function purgeGlobalData(ctx: Context, ownJob: string): Promise<void> {
  const { store, tenant } = ctx;
  const ofTenant = { equal: { tenant } };
  for await (const { id } of store.queryAll(jobs, 'ofTenant', ofTenant))
    if (id !== ownJob) await store.delete(jobs, id);
  for await (const { hash } of store.queryAll(apiKeys, 'ofTenant', ofTenant))
    await store.delete(apiKeys, hash);
  for (const { onPurge } of ctx.features) await onPurge?.(ctx);
  for await (const { sub } of scanUsers(ctx)) await detachUser(ctx, sub);
  for (const { sub } of (await readOrganization(store, tenant)).members) await detachUser(ctx, sub);
  await store.put(organizations, tenant, { ...createBlankOrganization(tenant), deleted: true });
}

/** Says whether there was anything to delete. */
async function purgeTenantData(
  ctx: Context,
  run: JobRun<null>,
  collections: Collection<unknown>[],
): Promise<boolean> {
  let foundAny = false;
  for (const collection of collections.filter(({ global }) => !global)) {
    while ((await ctx.store.deleteSome(collection, DOCUMENTS_AT_ONCE)) > 0) {
      foundAny = true;
      if (run.isOutOfTime()) throw new JobPauseError();
    }
  }
  return foundAny;
}

/** Erases a deleted organization. What is left to do is what is still there, so it needs no checkpoint. */
export const createPurgeHandler = (loadCollections: () => Promise<Collection<unknown>[]>): JobHandler =>
  defineJobHandler({
    job: purgeOrganization,
    async run(ctx, run) {
      if (!(await readOrganization(ctx.store, ctx.tenant)).deleted) return;
      await purgeGlobalData(ctx, run.id);
      if (await purgeTenantData(ctx, run, await loadCollections()))
        throw new JobPauseError(ctx.clock.now() + LEASE_MS, 'work that was under way may still write');
    },
  });
