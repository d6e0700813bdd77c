import type { DistributionList, Person } from '../../schemas/people.ts';
import type { Profile } from '../../schemas/people-teams.ts';
import { summaryOf } from '../catalog/entity-index.ts';
import { Ownership } from '../catalog/ownership.ts';
import { fold } from '../core/reference.ts';
import { devicesOf } from '../people/devices.ts';
import { groupRules } from '../people/group-rules.ts';
import { identify } from '../people/identify.ts';
import { presentPerson } from '../people/lookup.ts';
import type { Account } from '../people/records.ts';
import { isActive, type Colleague, type Roster } from '../people/roster.ts';
import { can } from '../platform/actor.ts';
import type { Context } from '../platform/context.ts';
import { notFound } from '../platform/errors.ts';
import { teamKey, teamsOf } from './teams.ts';

const OWNED_SHOWN = 50;

interface Subject {
  person: Omit<Person, 'email'> & { email: string | null };
  /** Those that are known to be theirs. */
  addresses: readonly string[];
  groups: readonly string[];
  account: Account | undefined;
  showsDevices: boolean;
}

function listsNamed(roster: Roster, names: string[]): DistributionList[] {
  const unique = new Map(names.map((name) => [fold(name), name]));
  return [...unique.keys()].sort().map((key) => {
    const { group, size = null } = roster.findGroup(key) ?? {};
    return {
      name: group?.name ?? unique.get(key) ?? key,
      description: group?.description ?? null,
      member_count: size,
    };
  });
}

async function profileOf(
  ctx: Context,
  { person, addresses, groups, account, showsDevices }: Subject,
): Promise<Profile> {
  const [teams, devices] = await Promise.all([teamsOf(ctx), showsDevices ? devicesOf(ctx, addresses) : null]);
  const { catalog, roster } = teams;
  const ownership = new Ownership({ trustedEmail: addresses[0] ?? null, groups }, catalog);
  const owners = new Set(catalog.terms.owner.all().filter(({ key }) => ownership.isMine(key)));
  const owned = catalog.table().items.filter(({ owner }) => owner && owners.has(owner));
  const lists = [...groups, ...roster.listUntrustedGroups(account)].filter((name) => {
    const group = roster.findGroup(name)?.group;
    return group && groupRules(ctx).isList(group);
  });
  const ownedLists = roster.tables.all('list_owner').filter(({ email }) => addresses.includes(email));
  return {
    ...person,
    teams: teams.matching((team) => ownership.allTeams.has(teamKey(team))).map((team) => teams.present(team)),
    lists: listsNamed(roster, lists),
    owned_lists: listsNamed(
      roster,
      ownedLists.map(({ list }) => list),
    ),
    devices,
    owned: owned.slice(0, OWNED_SHOWN).map(({ row }) => summaryOf(row)),
    owned_count: owned.length,
  };
}

const groupsOf = (colleague: Colleague | undefined) => colleague?.account?.groups ?? [];

/** It works before any sync, and for a key that has no person, from what the caller is known by. */
export async function myProfile(ctx: Context): Promise<Profile> {
  const { actor } = ctx;
  const { colleague } = await identify(ctx, actor);
  const stranger = { name: actor.name, email: '', addresses: [], otherLogins: [] };
  const person = presentPerson(ctx, colleague ?? stranger);
  return profileOf(ctx, {
    person: {
      ...person,
      name: colleague?.account?.name ?? actor.name,
      email: colleague?.email ?? actor.email,
    },
    addresses: colleague?.addresses ?? (actor.trustedEmail ? [fold(actor.trustedEmail)] : []),
    groups: [...actor.groups, ...groupsOf(colleague)],
    account: colleague?.account,
    showsDevices: true,
  });
}

/** By email address, directory id or GitHub username. */
export async function describePerson(ctx: Context, id: string): Promise<Profile> {
  const { roster, colleague: caller } = await identify(ctx, ctx.actor);
  const colleague = roster.withAddress(id) ?? roster.withAccountId(id) ?? roster.withLogin(id);
  if (!colleague || !isActive(colleague)) throw notFound(`The person ${id}`);
  return profileOf(ctx, {
    person: presentPerson(ctx, colleague),
    addresses: colleague.addresses,
    groups: groupsOf(colleague),
    account: colleague.account,
    showsDevices: colleague === caller || can(ctx.actor, 'people:write'),
  });
}
