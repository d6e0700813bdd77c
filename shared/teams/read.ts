import type { ListedEntity } from '../../schemas/catalog-api.ts';
import type { Page, Paging } from '../../schemas/common.ts';
import type { Team, TeamDetail, TeamMember, TeamType } from '../../schemas/people-teams.ts';
import { getEntityById } from '../catalog/detail.ts';
import { changeCheckOf, Ownership } from '../catalog/ownership.ts';
import { listEntities } from '../catalog/query.ts';
import { can } from '../platform/actor.ts';
import type { Context } from '../platform/context.ts';
import { mapPage, pageOf } from '../platform/paging.ts';
import { simplify } from '../search/words.ts';
import { listUnconfirmed, membersOf, type MergedTeam } from './members.ts';
import { teamKey, teamsOf } from './teams.ts';

interface TeamFilters extends Paging {
  q?: string;
  type?: TeamType;
  mine?: boolean;
}

export async function listTeams(
  ctx: Context,
  { q, type, mine, ...paging }: TeamFilters,
): Promise<Page<Team>> {
  const teams = await teamsOf(ctx);
  const own = mine ? new Ownership(ctx.actor, teams.catalog).allTeams : undefined;
  const found = teams.matching((team) => own?.has(teamKey(team)) ?? true, q, type);
  return mapPage(pageOf(found, paging), (team) => teams.present(team));
}

export async function mayChangeTeam(ctx: Context, { namespace, name, row }: MergedTeam): Promise<boolean> {
  const mayChange = await changeCheckOf(ctx);
  return mayChange(row ?? { entity: { kind: 'group', namespace, name } });
}

export const mayChangeMembers = ({ actor }: Context, { row }: MergedTeam): boolean =>
  can(actor, 'entity:manage') || !row?.confirmed_members;

export async function describeTeam(ctx: Context, ref: string): Promise<TeamDetail> {
  const teams = await teamsOf(ctx);
  const team = teams.get(ref);
  const detail = team.row && (await getEntityById(ctx, team.row.entity.id));
  const file = detail?.sources.find(({ id }) => id === detail.locked_fields['spec.members']);
  const can_edit = can(ctx.actor, 'entity:update') && (await mayChangeTeam(ctx, team));
  const unconfirmed_members = listUnconfirmed(teams, team);
  return {
    ...teams.present(team),
    can_edit,
    can_delete: can_edit && !!detail?.sources.every(({ type }) => type === 'api'),
    can_manage_members: can_edit && !file && mayChangeMembers(ctx, team),
    members_managed_in: file?.label ?? null,
    listed_members_have_access: !!team.row?.confirmed_members && unconfirmed_members.length === 0,
    unconfirmed_members,
  };
}

export async function listMembers(ctx: Context, ref: string, paging: Paging): Promise<Page<TeamMember>> {
  const teams = await teamsOf(ctx);
  const members = membersOf(teams, teams.get(ref))
    .map((member) => ({ member, order: simplify(`${member.name}\n${member.email}`) }))
    .sort((a, b) => (a.order < b.order ? -1 : 1));
  return mapPage(pageOf(members, paging), ({ member }) => member);
}

export async function listOwned(ctx: Context, ref: string, paging: Paging): Promise<Page<ListedEntity>> {
  return listEntities(ctx, { ...paging, owner: [teamKey((await teamsOf(ctx)).get(ref))] });
}
