import { Type } from '@sinclair/typebox';
import { ListedEntity } from '../../schemas/catalog-api.ts';
import { Data, PageOf, pagingQuery } from '../../schemas/common.ts';
import {
  MemberConfirmation,
  NewTeam,
  NewTeamMember,
  TeamChange,
  TeamDetail,
  TeamMember,
  TeamSummary,
  TeamType,
} from '../../schemas/people-teams.ts';
import { route } from '../../shared/platform/http/route.ts';
import {
  addMember,
  confirmTeamMembers,
  createTeam,
  deleteTeam,
  removeMember,
  updateTeam,
} from '../../shared/teams/edit.ts';
import { describeTeam, listMembers, listOwnedEntities, listTeams } from '../../shared/teams/read.ts';

const paging = pagingQuery(200, 50);

export const teamRoutes = [
  route({
    method: 'GET',
    path: '/teams',
    summary: 'List the teams of the catalog and the directory',
    access: 'people:read',
    query: Type.Object({
      q: Type.Optional(Type.String({ maxLength: 256 })),
      type: Type.Optional(TeamType),
      mine: Type.Optional(Type.Boolean()),
      ...paging,
    }),
    response: PageOf(TeamSummary),
    handle: ({ ctx, query }) => listTeams(ctx, query),
  }),
  route({
    method: 'POST',
    path: '/teams',
    summary: 'Create a team',
    access: 'entity:create',
    status: 201,
    body: NewTeam,
    response: Data(TeamDetail),
    handle: async ({ ctx, body }) => ({ data: await createTeam(ctx, body) }),
  }),
  route({
    method: 'GET',
    path: '/teams/:team',
    slashesIn: ['team'],
    summary: 'Get a team by its `ref` or id',
    access: 'people:read',
    response: Data(TeamDetail),
    handle: async ({ ctx, params }) => ({ data: await describeTeam(ctx, params.team) }),
  }),
  route({
    method: 'PATCH',
    path: '/teams/:team',
    slashesIn: ['team'],
    summary: 'Change a team',
    access: 'entity:update',
    body: TeamChange,
    response: Data(TeamDetail),
    handle: async ({ ctx, params, body }) => ({ data: await updateTeam(ctx, params.team, body) }),
  }),
  route({
    method: 'DELETE',
    path: '/teams/:team',
    slashesIn: ['team'],
    summary: "Delete a team's entity",
    access: 'entity:delete',
    status: 204,
    handle: ({ ctx, params }) => deleteTeam(ctx, params.team),
  }),
  route({
    method: 'GET',
    path: '/teams/:team/entities',
    slashesIn: ['team'],
    summary: 'List what a team owns',
    access: 'entity:read',
    query: Type.Object(paging),
    response: PageOf(ListedEntity),
    handle: ({ ctx, params, query }) => listOwnedEntities(ctx, params.team, query),
  }),
  route({
    method: 'GET',
    path: '/teams/:team/members',
    slashesIn: ['team'],
    summary: "List a team's members",
    access: 'people:read',
    query: Type.Object(paging),
    response: PageOf(TeamMember),
    handle: ({ ctx, params, query }) => listMembers(ctx, params.team, query),
  }),
  route({
    method: 'POST',
    path: '/teams/:team/members',
    slashesIn: ['team'],
    summary: 'Add a member to a team',
    access: 'entity:update',
    body: NewTeamMember,
    response: Data(TeamDetail),
    handle: async ({ ctx, params, body }) => ({ data: await addMember(ctx, params.team, body.email) }),
  }),
  route({
    method: 'POST',
    path: '/teams/:team/confirm-members',
    slashesIn: ['team'],
    summary: 'Let listed members change what a team owns, and approve for it',
    access: 'entity:manage',
    body: MemberConfirmation,
    response: Data(TeamDetail),
    handle: async ({ ctx, params, body }) => ({
      data: await confirmTeamMembers(ctx, params.team, body.members),
    }),
  }),
  route({
    method: 'DELETE',
    path: '/teams/:team/members/:email',
    slashesIn: ['team', 'email'],
    summary: 'Remove a member from a team',
    access: 'entity:update',
    status: 204,
    handle: ({ ctx, params }) => removeMember(ctx, params.team, params.email),
  }),
];
