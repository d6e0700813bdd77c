import type { ListedEntity } from '../../schemas/catalog-api.ts';
import type { Page, Paging } from '../../schemas/common.ts';
import type { TeamDetail, TeamMember, TeamSummary, TeamType } from '../../schemas/people-teams.ts';
import { getEntityById } from '../catalog/detail.ts';
import { loadChangeCheck, Ownership } from '../catalog/ownership.ts';
import { listEntities } from '../catalog/query.ts';
import { can } from '../platform/actor.ts';
import type { Context } from '../platform/context.ts';
import { mapPage, toPage } from '../platform/paging.ts';
import { simplifyText } from '../search/words.ts';
import { listUnconfirmed, mergeMembers, type MergedTeam } from './members.ts';
import { loadTeams, toTeamKey } from './teams.ts';

interface TeamFilters extends Paging {
  q?: string;
  type?: TeamType;
  mine?: boolean;
}

export async function listTeams(
  ctx: Context,
  { q, type, mine, ...paging }: TeamFilters,
): Promise<Page<TeamSummary>> {
  const teams = await loadTeams(ctx);
  const own = mine ? new Ownership(ctx.actor, teams.catalog).allTeams : undefined;
  const found = teams.listMatching((team) => own?.has(toTeamKey(team)) ?? true, q, type);
  return mapPage(toPage(found, paging), (team) => teams.present(team));
}

export async function canChangeTeam(ctx: Context, { namespace, name, row }: MergedTeam): Promise<boolean> {
  const mayChange = await loadChangeCheck(ctx);
  return mayChange(row ?? { entity: { kind: 'group', namespace, name } });
}

export const canChangeMembers = ({ actor }: Context, { row }: MergedTeam): boolean =>
  can(actor, 'entity:manage') || !row?.confirmed_members;

export async function describeTeam(ctx: Context, ref: string): Promise<TeamDetail> {
  const teams = await loadTeams(ctx);
  const team = teams.get(ref);
  const detail = team.row && (await getEntityById(ctx, team.row.entity.id));
  const file = detail?.sources.find(({ id }) => id === detail.locked_fields['spec.members']);
  const can_edit = can(ctx.actor, 'entity:update') && (await canChangeTeam(ctx, team));
  const unconfirmed_members = listUnconfirmed(teams, team);
  return {
    ...teams.present(team),
    can_edit,
    can_delete: can_edit && !!detail?.sources.every(({ type }) => type === 'api'),
    can_manage_members: can_edit && !file && canChangeMembers(ctx, team),
    members_managed_in: file?.label ?? null,
    listed_members_have_access: !!team.row?.confirmed_members && unconfirmed_members.length === 0,
    unconfirmed_members,
  };
}

export async function listMembers(ctx: Context, ref: string, paging: Paging): Promise<Page<TeamMember>> {
  const teams = await loadTeams(ctx);
  const members = mergeMembers(teams, teams.get(ref))
    .map((member) => ({ member, order: simplifyText(`${member.name}\n${member.email}`) }))
    .sort((a, b) => (a.order < b.order ? -1 : 1));
  return mapPage(toPage(members, paging), ({ member }) => member);
}

export async function listOwnedEntities(
  ctx: Context,
  ref: string,
  paging: Paging,
): Promise<Page<ListedEntity>> {
  return listEntities(ctx, { ...paging, owner: [toTeamKey((await loadTeams(ctx)).get(ref))] });
}
