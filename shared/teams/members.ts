import type { TeamMember } from '../../schemas/people-teams.ts';
import { listAddresses } from '../catalog/confirmed-members.ts';
import type { Catalog } from '../catalog/entity-index.ts';
import type { EntityRow } from '../catalog/rows.ts';
import { fold, parseReference } from '../core/reference.ts';
import { isList, isMapping } from '../core/values.ts';
import { foldAddress, isAddress } from '../people/addresses.pure.ts';
import type { Group } from '../people/records.ts';
import { isActive, type Colleague, type Roster } from '../people/roster.ts';

export interface MergedTeam {
  namespace: string;
  name: string;
  row?: EntityRow;
  group?: Group;
}

/** A text in free-form data, such as an entity's `spec`. */
export function textIn(data: unknown, key: string): string | undefined {
  const value = isMapping(data) ? data[key] : undefined;
  return (typeof value === 'string' && value.trim()) || undefined;
}

interface MemberSources {
  catalog: Catalog;
  roster: Roster;
}

interface Mention {
  name: string;
  email: string | null;
}

const mention = (name: string, address = name): Mention => ({
  name,
  email: isAddress(foldAddress(address)) ? foldAddress(address) : null,
});

/** An entry of `spec.members`: an address, a name, or an object with either. */
export function readMember(member: unknown): Mention | undefined {
  if (typeof member === 'string') return mention(member);
  const email = textIn(member, 'email');
  const name = textIn(member, 'name') ?? email ?? textIn(member, 'id');
  return name === undefined ? undefined : mention(name, email);
}

const mentionOfUser = ({ entity: { name, title, spec } }: EntityRow) =>
  mention(
    title ?? textIn(spec.profile, 'displayName') ?? name,
    textIn(spec.profile, 'email') ?? textIn(spec, 'email') ?? name,
  );

export const listedMembers = (spec: Record<string, unknown> | undefined): unknown[] =>
  isList(spec?.members) ? spec.members : [];

function mentionsIn({ catalog }: MemberSources, row: EntityRow): Mention[] {
  const members = catalog.outgoing(row).filter(({ type }) => type === 'hasMember');
  const joiners = catalog
    .incoming(row)
    .filter(({ type, from }) => type === 'memberOf' && from.entity.kind === 'user');
  return [
    ...listedMembers(row.entity.spec).flatMap((member) => readMember(member) ?? []),
    ...members.map(({ to, target }) => (to ? mentionOfUser(to) : mention(parseReference(target).name))),
    ...joiners.map(({ from }) => mentionOfUser(from)),
  ];
}

/** Each person once, however many sources name them, and nobody who has left. In no order. */
export function membersOf(teams: MemberSources, { row, group }: MergedTeam): TeamMember[] {
  const members = new Map<string, TeamMember>();
  const confirmed = new Set(row?.confirmed_members);
  function add(source: TeamMember['sources'][number], said: Mention, colleague: Colleague | undefined) {
    const { name, email } = colleague ?? said;
    const key = email ?? fold(name);
    const member = members.get(key) ?? {
      name,
      email,
      title: colleague?.account?.title ?? null,
      github_username: colleague?.github?.login ?? null,
      has_page: colleague !== undefined,
      has_access: false,
      sources: [],
    };
    member.has_access ||= source === 'directory' || confirmed.has(said.email ?? '');
    if (!member.sources.includes(source)) member.sources.push(source);
    members.set(key, member);
  }
  for (const colleague of group ? teams.roster.membersOf(group.name) : [])
    add('directory', colleague, colleague);
  for (const said of row ? mentionsIn(teams, row) : []) {
    const colleague = said.email ? teams.roster.withAddress(said.email) : undefined;
    if (!colleague || isActive(colleague)) add('catalog', said, colleague);
  }
  return [...members.values()];
}

/** Not those of its directory group, whose confirmation would outlast their place there, nor those who have left. */
export function listUnconfirmed({ roster }: MemberSources, { row, group }: MergedTeam): string[] {
  const confirmed = new Set(row?.confirmed_members);
  const inGroup = new Set(group ? roster.membersOf(group.name).map(({ email }) => email) : []);
  return listAddresses(row?.entity).filter((address) => {
    const colleague = roster.withAddress(address);
    return !confirmed.has(address) && (!colleague || (isActive(colleague) && !inGroup.has(colleague.email)));
  });
}
