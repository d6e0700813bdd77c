import type { UpdateEntity } from '../../schemas/catalog-api.ts';
import type { NewTeam, TeamChange, TeamDetail } from '../../schemas/people-teams.ts';
import { DEFAULT_NAMESPACE } from '../../schemas/vocabulary.ts';
import { confirmMembers } from '../catalog/confirm.ts';
import { listAddresses } from '../catalog/confirmed-members.ts';
import { getEntityById } from '../catalog/detail.ts';
import { createEntity, deleteEntity, updateEntity } from '../catalog/edit.ts';
import { foldCase } from '../core/reference.ts';
import { foldAddress, isAddress } from '../people/addresses.pure.ts';
import type { Context } from '../platform/context.ts';
import { conflict, forbidden, invalidField, notFound, PorticoError } from '../platform/errors.ts';
import { peopleLimits } from '../platform/limits/people.ts';
import { expireReplicas } from '../platform/replica/freshness.ts';
import { isEntityName } from '../platform/validation.ts';
import { getSpecMembers, mergeMembers, parseMember, type MergedTeam } from './members.ts';
import { canChangeMembers, canChangeTeam, describeTeam } from './read.ts';
import { loadTeams, type TeamIndex } from './teams.ts';

/** An attempt fails only when somebody else's change went through first. */
const ATTEMPTS = 10;

type Spec = Record<string, unknown>;
type Fields = Pick<UpdateEntity, 'title' | 'description' | 'type'> & { spec: Spec };

function requireAddress(field: string, text: string): string {
  if (!isAddress(foldAddress(text)))
    throw invalidField(field, `must be an email address, and "${text}" is not`);
  return foldAddress(text);
}

function requireWithinLimit<T>(members: T[]): T[] {
  const most = peopleLimits.teamMembers;
  if (members.length <= most) return members;
  throw invalidField('members', `may list ${most} people at most; use a directory group for more`);
}

function toFields({ email, slack_channel, ...fields }: TeamChange, before: Spec): Fields {
  const spec = { ...before };
  for (const [key, value] of Object.entries({
    email: email && requireAddress('email', email),
    slack_channel,
  })) {
    if (value) spec[key] = value;
    else if (value !== undefined) delete spec[key];
  }
  return { ...fields, spec };
}

const createTeamEntity = (ctx: Context, name: string, { title, description, type, spec }: Fields) =>
  createEntity(ctx, {
    kind: 'group',
    namespace: DEFAULT_NAMESPACE,
    name,
    title: title ?? undefined,
    description: description ?? undefined,
    type: type ?? undefined,
    spec,
  });

export async function createTeam(ctx: Context, { name, members, ...change }: NewTeam): Promise<TeamDetail> {
  const teams = await loadTeams(ctx);
  const taken = teams.find(name) ?? teams.roster.tables.byKey('group').get(foldCase(name));
  if (taken) throw conflict(`A team or directory group named ${taken.name} already exists`);
  const addresses = members?.map((member, at) => requireAddress(`members[${at}]`, member));
  await createTeamEntity(
    ctx,
    name,
    toFields(change, addresses ? { members: requireWithinLimit([...new Set(addresses)]) } : {}),
  );
  return describeTeam(ctx, name);
}

const isWriteConflict = (error: unknown) =>
  error instanceof PorticoError && (error.code === 'VERSION_MISMATCH' || error.code === 'CONFLICT');

/** Changes the team's entity, creating it for a directory group. Only members named in `confirms` are confirmed. */
async function reviseTeam(
  ctx: Context,
  ref: string,
  change: (spec: Spec, team: MergedTeam, teams: TeamIndex) => Fields & { confirms?: string[] },
) {
  for (let attempt = 1; ; attempt++) {
    const teams = await loadTeams(ctx);
    const team = teams.get(ref);
    if (!(await canChangeTeam(ctx, team))) {
      throw forbidden(`Only the members and owners of ${team.name}, or a platform engineer, can change it`);
    }
    if (!isEntityName(team.name)) throw conflict(`${team.name} can only be changed in the directory`);
    const entity = team.row && (await getEntityById(ctx, team.row.entity.id)).entity;
    const { confirms = [], ...fields } = change(entity?.spec ?? {}, team, teams);
    try {
      await (entity
        ? updateEntity(ctx, entity.id, fields, String(entity.version), confirms)
        : createTeamEntity(ctx, team.name, fields));
      return;
    } catch (error) {
      if (!isWriteConflict(error) || attempt === ATTEMPTS) throw error;
      expireReplicas(ctx);
    }
  }
}

export async function updateTeam(ctx: Context, ref: string, change: TeamChange): Promise<TeamDetail> {
  await reviseTeam(ctx, ref, (spec) => toFields(change, spec));
  return describeTeam(ctx, ref);
}

/** A team that is also a directory group stays, as the directory has it. */
export async function deleteTeam(ctx: Context, ref: string): Promise<void> {
  const { row, name } = (await loadTeams(ctx)).get(ref);
  if (!row) throw conflict(`${name} comes from the directory. Remove it there, or from directory.teams.`);
  await deleteEntity(ctx, row.entity.id);
}

function withMembers(ctx: Context, team: MergedTeam, spec: Spec, members: unknown[]): Fields {
  if (!canChangeMembers(ctx, team)) {
    throw forbidden(
      `Being a member of ${team.name} gives access, so only a platform engineer can change the list`,
    );
  }
  return { spec: { ...spec, members: requireWithinLimit(members) } };
}

/** Someone may be listed under any of their addresses. */
function createMemberMatcher({ roster }: TeamIndex, address: string) {
  const addresses = [address, ...(roster.findByAddress(address)?.addresses ?? [])];
  return (entry: unknown) => {
    const member = parseMember(entry);
    return member !== undefined && addresses.includes(member.email ?? foldCase(member.name));
  };
}

export async function addMember(ctx: Context, ref: string, email: string): Promise<TeamDetail> {
  const address = requireAddress('email', email);
  await reviseTeam(ctx, ref, (spec, team, teams) => {
    const listed = getSpecMembers(spec);
    if (teams.roster.findByAddress(address)?.account?.active === false) {
      throw conflict(`${address} has been deactivated in the directory`);
    }
    const entries = listed.filter(createMemberMatcher(teams, address));
    const confirms = listAddresses({ kind: 'group', spec: { members: [...entries, address] } });
    return { ...withMembers(ctx, team, spec, entries.length > 0 ? listed : [...listed, address]), confirms };
  });
  return describeTeam(ctx, ref);
}

export async function confirmTeamMembers(ctx: Context, ref: string, members: string[]): Promise<TeamDetail> {
  const { row, name } = (await loadTeams(ctx)).get(ref);
  if (!row) throw conflict(`${name} has only the members of the directory, who need no confirmation`);
  await confirmMembers(ctx, row.entity.id, members.map(foldAddress));
  return describeTeam(ctx, ref);
}

export const removeMember = (ctx: Context, ref: string, who: string): Promise<void> =>
  reviseTeam(ctx, ref, (spec, team, teams) => {
    const isThem = createMemberMatcher(teams, foldAddress(who));
    const listed = getSpecMembers(spec);
    const rest = listed.filter((entry) => !isThem(entry));
    if (rest.length < listed.length) return withMembers(ctx, team, spec, rest);
    const member = mergeMembers(teams, team).find(isThem);
    if (!member) throw notFound(`The member ${who}`);
    const source = member.sources.includes('directory') ? 'the directory' : 'a relation in the catalog';
    throw conflict(`${member.name} is a member through ${source}. Remove them there.`);
  });
