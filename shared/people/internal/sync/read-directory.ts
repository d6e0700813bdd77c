import type { Context } from '../../../platform/context.ts';
import type { JobRun } from '../../../platform/jobs/job.ts';
import { OktaClient, type OktaGroup, type OktaUser } from '../../../platform/okta/client.ts';
import { getGroupRules } from '../../group-rules.ts';
import type { DirectoryCursor } from '../../sync-jobs.ts';
import { fetchAllPages, type PageFetcher, type PagingProgress } from './gather.ts';

type Item = { user: OktaUser } | { group: OktaGroup } | { of: string; members: string[] };

export interface DirectorySnapshot {
  startedAt: number;
  users: Map<string, OktaUser>;
  groups: OktaGroup[];
  /** Each user's groups, by the user's id. */
  memberships: Map<string, OktaGroup[]>;
}

const toMembersCursor = (groups: string[]): DirectoryCursor | null =>
  groups.length > 0 ? { reading: 'members', groups } : null;

function createPageFetcher(ctx: Context): PageFetcher<DirectoryCursor, Item> {
  const okta = new OktaClient(ctx);
  return async (place) => {
    if (place.reading === 'users') {
      const { items, next } = await okta.fetchUsers(place.next);
      return {
        items: items.map((user) => ({ user })),
        next: { reading: next ? 'users' : 'groups', next, groups: [] },
      };
    }
    if (place.reading === 'groups') {
      const { items, next } = await okta.fetchGroups(place.next);
      const synced = items.filter(getGroupRules(ctx).isSynced);
      const groups = [...place.groups, ...synced.map(({ id }) => id)];
      return {
        items: synced.map((group) => ({ group })),
        next: next ? { reading: 'groups', next, groups } : toMembersCursor(groups),
      };
    }
    const [of = '', ...rest] = place.groups;
    const page = await okta.fetchMemberIds(of, place.next);
    return {
      items: page ? [{ of, members: page.items }] : [],
      next: page?.next ? { ...place, next: page.next } : toMembersCursor(rest),
    };
  };
}

/** The whole directory, or an error. */
export async function fetchDirectory(
  ctx: Context,
  run: JobRun<null, PagingProgress<DirectoryCursor>>,
): Promise<DirectorySnapshot> {
  const { items, startedAt } = await fetchAllPages(
    ctx,
    run,
    { reading: 'users', groups: [] },
    createPageFetcher(ctx),
  );
  const users = new Map<string, OktaUser>();
  const groups = new Map<string, OktaGroup>();
  const memberships = new Map<string, OktaGroup[]>();
  for (const item of items) {
    if ('user' in item) users.set(item.user.id, item.user);
    else if ('group' in item) groups.set(item.group.id, item.group);
    else {
      const group = groups.get(item.of) ?? [];
      for (const id of item.members) memberships.set(id, (memberships.get(id) ?? []).concat(group));
    }
  }
  return { startedAt, users, groups: [...groups.values()], memberships };
}
