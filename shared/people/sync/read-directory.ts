import type { Context } from '../../platform/context.ts';
import type { JobRun } from '../../platform/jobs/job.ts';
import { Okta, type OktaGroup, type OktaUser } from '../../platform/okta/client.ts';
import { groupRules } from '../group-rules.ts';
import { gather, type Progress, type Step } from './gather.ts';
import type { DirectoryPlace } from './jobs.ts';

type Item = { user: OktaUser } | { group: OktaGroup } | { of: string; members: string[] };

export interface Directory {
  startedAt: number;
  users: Map<string, OktaUser>;
  groups: OktaGroup[];
  /** Each user's groups, by the user's id. */
  memberships: Map<string, OktaGroup[]>;
}

const toMembers = (groups: string[]): DirectoryPlace | null =>
  groups.length > 0 ? { reading: 'members', groups } : null;

function stepThrough(ctx: Context): Step<DirectoryPlace, Item> {
  const okta = new Okta(ctx);
  return async (place) => {
    if (place.reading === 'users') {
      const { items, next } = await okta.users(place.next);
      return {
        items: items.map((user) => ({ user })),
        next: { reading: next ? 'users' : 'groups', next, groups: [] },
      };
    }
    if (place.reading === 'groups') {
      const { items, next } = await okta.groups(place.next);
      const synced = items.filter(groupRules(ctx).isSynced);
      const groups = [...place.groups, ...synced.map(({ id }) => id)];
      return {
        items: synced.map((group) => ({ group })),
        next: next ? { reading: 'groups', next, groups } : toMembers(groups),
      };
    }
    const [of = '', ...rest] = place.groups;
    const page = await okta.memberIds(of, place.next);
    return {
      items: page ? [{ of, members: page.items }] : [],
      next: page?.next ? { ...place, next: page.next } : toMembers(rest),
    };
  };
}

/** The whole directory, or an error. */
export async function readDirectory(
  ctx: Context,
  run: JobRun<null, Progress<DirectoryPlace>>,
): Promise<Directory> {
  const { items, startedAt } = await gather(ctx, run, { reading: 'users', groups: [] }, stepThrough(ctx));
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
