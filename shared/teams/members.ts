import type { TeamMember } from '../../schemas/people-teams.ts';
import { listAddresses } from '../catalog/confirmed-members.ts';
import type { Catalog } from '../catalog/entity-index.ts';
import type { EntityRow } from '../catalog/rows.ts';
import { foldCase, parseReference } from '../core/reference.ts';
import { isList, isMapping } from '../core/values.ts';
import { foldAddress, isAddress } from '../people/addresses.pure.ts';
import type { TrustedGroup } from '../people/records.ts';
import { isActive, type Colleague, type Roster } from '../people/roster.ts';

export interface MergedTeam {
  namespace: string;
  name: string;
  row?: EntityRow;
  group?: TrustedGroup;
}

/** A text in free-form data, such as an entity's `spec`. */
export function findText(data: unknown, key: string): string | undefined {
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

const toMention = (name: string, address = name): Mention => ({
  name,
  email: isAddress(foldAddress(address)) ? foldAddress(address) : null,
});

/** An entry of `spec.members`: an address, a name, or an object with either. */
export function parseMember(member: unknown): Mention | undefined {
  if (typeof member === 'string') return toMention(member);
  const email = findText(member, 'email');
  const name = findText(member, 'name') ?? email ?? findText(member, 'id');
  return name === undefined ? undefined : toMention(name, email);
}

const userToMention = ({ entity: { name, title, spec } }: EntityRow) =>
  toMention(
    title ?? findText(spec.profile, 'displayName') ?? name,
    findText(spec.profile, 'email') ?? findText(spec, 'email') ?? name,
  );

export const getSpecMembers = (spec: Record<string, unknown> | undefined): unknown[] =>
  isList(spec?.members) ? spec.members : [];

function listMentions({ catalog }: MemberSources, row: EntityRow): Mention[] {
  const members = catalog.outgoing(row).filter(({ type }) => type === 'hasMember');
  const joiners = catalog
    .incoming(row)
    .filter(({ type, from }) => type === 'memberOf' && from.entity.kind === 'user');
  return [
    ...getSpecMembers(row.entity.spec).flatMap((member) => parseMember(member) ?? []),
    ...members.map(({ to, target }) => (to ? userToMention(to) : toMention(parseReference(target).name))),
    ...joiners.map(({ from }) => userToMention(from)),
  ];
}

/** Each person once, however many sources name them, and nobody who has left. In no order. */
export function mergeMembers(teams: MemberSources, { row, group }: MergedTeam): TeamMember[] {
  const members = new Map<string, TeamMember>();
  const confirmed = new Set(row?.confirmed_members);
  function add(source: TeamMember['sources'][number], said: Mention, colleague: Colleague | undefined) {
    const { name, email } = colleague ?? said;
    const key = email ?? foldCase(name);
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
  for (const colleague of group ? teams.roster.listMembers(group.name) : [])
    add('directory', colleague, colleague);
  for (const said of row ? listMentions(teams, row) : []) {
    const colleague = said.email ? teams.roster.findByAddress(said.email) : undefined;
    if (!colleague || isActive(colleague)) add('catalog', said, colleague);
  }
  return [...members.values()];
}

/**
 * Leaves out people who have left, and the directory group's members: a confirmation would outlast their membership.
 */
export function listUnconfirmed({ roster }: MemberSources, { row, group }: MergedTeam): string[] {
  const confirmed = new Set(row?.confirmed_members);
  const inGroup = new Set(group ? roster.listMembers(group.name).map(({ email }) => email) : []);
  return listAddresses(row?.entity).filter((address) => {
    const colleague = roster.findByAddress(address);
    return !confirmed.has(address) && (!colleague || (isActive(colleague) && !inGroup.has(colleague.email)));
  });
}
