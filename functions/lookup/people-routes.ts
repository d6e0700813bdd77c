import { Type } from '@sinclair/typebox';
import { Data, PageOf, pagingQuery } from '../../schemas/common.ts';
import { LauncherApp, peopleFilters, Person } from '../../schemas/people.ts';
import { PersonProfile } from '../../schemas/people-teams.ts';
import { listApps } from '../../shared/apps/apps.ts';
import { listPeople } from '../../shared/people/lookup.ts';
import { route } from '../../shared/platform/http/route.ts';
import { describePerson, loadOwnProfile } from '../../shared/teams/profile.ts';

const PeopleQuery = Type.Object({ ...peopleFilters, ...pagingQuery(1000, 50) });

export const peopleRoutes = [
  route({
    method: 'GET',
    path: '/lookup/github',
    summary: 'Find GitHub usernames by name or work email, and the reverse',
    access: 'people:read',
    query: PeopleQuery,
    response: PageOf(Person),
    handle: ({ ctx, query }) => listPeople(ctx, 'linked', query),
  }),
  route({
    method: 'GET',
    path: '/lookup/github/export',
    summary: 'Export the lookup as CSV',
    access: 'people:read',
    produces: ['text/csv'],
    rate: 'costly',
    query: Type.Object({
      ...peopleFilters,
      everyone: Type.Boolean({ default: false, description: 'Also those with no known username.' }),
    }),
    async handle({ ctx, query }) {
      const { exportPeople } = await import('../../shared/people/export.ts');
      return new Response(await exportPeople(ctx, query.everyone ? 'everyone' : 'linked', query), {
        headers: {
          'content-type': 'text/csv; charset=utf-8',
          'content-disposition': 'attachment; filename="github-usernames.csv"',
        },
      });
    },
  }),
  route({
    method: 'GET',
    path: '/users',
    summary: 'List the people of the company',
    access: 'people:read',
    query: PeopleQuery,
    response: PageOf(Person),
    handle: ({ ctx, query }) => listPeople(ctx, 'everyone', query),
  }),
  route({
    method: 'GET',
    path: '/users/:id',
    slashesIn: ['id'],
    summary: 'Get a person by email address, directory id or GitHub username',
    access: 'people:read',
    response: Data(PersonProfile),
    handle: async ({ ctx, params }) => ({ data: await describePerson(ctx, params.id) }),
  }),
  route({
    method: 'GET',
    path: '/profile',
    summary: "Get the caller's GitHub username, devices, lists, teams and what they own",
    access: 'people:read',
    response: Data(PersonProfile),
    handle: async ({ ctx }) => ({ data: await loadOwnProfile(ctx) }),
  }),
  route({
    method: 'GET',
    path: '/apps',
    summary: "List the internal apps that the caller's groups allow",
    access: 'entity:read',
    response: Data(Type.Array(LauncherApp)),
    handle: async ({ ctx }) => ({ data: await listApps(ctx) }),
  }),
];
