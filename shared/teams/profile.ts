import type { DistributionList, Person } from '../../schemas/people.ts';
import type { PersonProfile } from '../../schemas/people-teams.ts';
import { toEntitySummary } from '../catalog/entity-index.ts';
import { Ownership } from '../catalog/ownership.ts';
import { foldCase } from '../core/reference.ts';
import { loadDevices } from '../people/devices.ts';
import { getGroupRules } from '../people/group-rules.ts';
import { loadColleague } from '../people/identify.ts';
import { presentPerson } from '../people/lookup.ts';
import type { DirectoryAccount } from '../people/records.ts';
import { isActive, type Colleague, type Roster } from '../people/roster.ts';
import { can } from '../platform/actor.ts';
import type { Context } from '../platform/context.ts';
import { notFound } from '../platform/errors.ts';
import { loadTeams, toTeamKey } from './teams.ts';

const OWNED_SHOWN = 50;

interface Subject {
  person: Omit<Person, 'email'> & { email: string | null };
  /** Those that are known to be theirs. */
  addresses: readonly string[];
  groups: readonly string[];
  account: DirectoryAccount | undefined;
  showsDevices: boolean;
}

function describeLists(roster: Roster, names: string[]): DistributionList[] {
  const unique = new Map(names.map((name) => [foldCase(name), name]));
  return [...unique.keys()].sort().map((key) => {
    const { group, size = null } = roster.findGroup(key) ?? {};
    return {
      name: group?.name ?? unique.get(key) ?? key,
      description: group?.description ?? null,
      member_count: size,
    };
  });
}

async function loadProfile(
  ctx: Context,
  { person, addresses, groups, account, showsDevices }: Subject,
): Promise<PersonProfile> {
  const [teams, devices] = await Promise.all([
    loadTeams(ctx),
    showsDevices ? loadDevices(ctx, addresses) : null,
  ]);
  const { catalog, roster } = teams;
  const ownership = new Ownership({ trustedEmail: addresses[0] ?? null, groups }, catalog);
  const owners = new Set(catalog.terms.owner.all().filter(({ key }) => ownership.isMine(key)));
  const owned = catalog.table().items.filter(({ owner }) => owner && owners.has(owner));
  const lists = [...groups, ...roster.listUntrustedGroups(account)].filter((name) => {
    const group = roster.findGroup(name)?.group;
    return group && getGroupRules(ctx).isList(group);
  });
  const ownedLists = roster.tables.all('list_owner').filter(({ email }) => addresses.includes(email));
  return {
    ...person,
    teams: teams
      .listMatching((team) => ownership.allTeams.has(toTeamKey(team)))
      .map((team) => teams.present(team)),
    lists: describeLists(roster, lists),
    owned_lists: describeLists(
      roster,
      ownedLists.map(({ list }) => list),
    ),
    devices,
    owned: owned.slice(0, OWNED_SHOWN).map(({ row }) => toEntitySummary(row)),
    owned_count: owned.length,
  };
}

const getGroups = (colleague: Colleague | undefined) => colleague?.account?.groups ?? [];

/** Falls back on the caller's sign-in details, so it works before any sync and for a key that has no person. */
export async function loadOwnProfile(ctx: Context): Promise<PersonProfile> {
  const { actor } = ctx;
  const { colleague } = await loadColleague(ctx, actor);
  const stranger = { name: actor.name, email: '', addresses: [], otherLogins: [] };
  const person = presentPerson(ctx, colleague ?? stranger);
  return loadProfile(ctx, {
    person: {
      ...person,
      name: colleague?.account?.name ?? actor.name,
      email: colleague?.email ?? actor.email,
    },
    addresses: colleague?.addresses ?? (actor.trustedEmail ? [foldCase(actor.trustedEmail)] : []),
    groups: [...actor.groups, ...getGroups(colleague)],
    account: colleague?.account,
    showsDevices: true,
  });
}

/** By email address, directory id or GitHub username. */
export async function describePerson(ctx: Context, id: string): Promise<PersonProfile> {
  const { roster, colleague: caller } = await loadColleague(ctx, ctx.actor);
  const colleague = roster.findByAddress(id) ?? roster.findByAccountId(id) ?? roster.findByLogin(id);
  if (!colleague || !isActive(colleague)) throw notFound(`The person ${id}`);
  return loadProfile(ctx, {
    person: presentPerson(ctx, colleague),
    addresses: colleague.addresses,
    groups: getGroups(colleague),
    account: colleague.account,
    showsDevices: colleague === caller || can(ctx.actor, 'people:write'),
  });
}
