import { Type } from '@sinclair/typebox';
import { NewRoleMapping, RoleDescription, RoleMapping, User, UserChange } from '../../schemas/access.ts';
import { Data, PageOf, pagingQuery } from '../../schemas/common.ts';
import { listPermissions } from '../../schemas/permissions.ts';
import { ROLES } from '../../schemas/vocabulary.ts';
import { deleteRoleMapping, listRoleMappings, setRoleMapping } from '../../shared/access/role-mappings.ts';
import { describeUser, listUsers, updateUser } from '../../shared/access/user-admin.ts';
import { route } from '../../shared/platform/http/route.ts';

export const userRoutes = [
  route({
    method: 'GET',
    path: '/admin/users',
    summary: 'List the people who have signed in, with their roles',
    access: 'admin:read',
    query: Type.Object({
      q: Type.Optional(Type.String({ maxLength: 320, description: 'The beginning of an email address.' })),
      ...pagingQuery(200, 50),
    }),
    response: PageOf(User),
    handle: ({ ctx, query }) => listUsers(ctx, query),
  }),
  route({
    method: 'GET',
    path: '/admin/users/:id',
    slashesIn: ['id'],
    summary: 'Get a user',
    access: 'admin:read',
    response: Data(User),
    handle: async ({ ctx, params }) => ({ data: await describeUser(ctx, params.id) }),
  }),
  route({
    method: 'PATCH',
    path: '/admin/users/:id',
    slashesIn: ['id'],
    summary: 'Assign a role to a user, or deactivate or reactivate them',
    access: 'admin:write',
    body: UserChange,
    response: Data(User),
    handle: async ({ ctx, params, body }) => ({ data: await updateUser(ctx, params.id, body) }),
  }),
  route({
    method: 'GET',
    path: '/admin/roles',
    summary: 'List the roles and their permissions',
    access: 'admin:read',
    response: Data(Type.Array(RoleDescription)),
    handle: () => ({ data: ROLES.map((name) => ({ name, permissions: listPermissions(name) })) }),
  }),
  route({
    method: 'GET',
    path: '/admin/role-mappings',
    summary: 'List which groups give which roles',
    access: 'admin:read',
    response: Data(Type.Array(RoleMapping)),
    handle: async ({ ctx }) => ({ data: await listRoleMappings(ctx) }),
  }),
  route({
    method: 'PUT',
    path: '/admin/role-mappings',
    summary: 'Map a group to a role, in place of any mapping that it has',
    access: 'admin:write',
    body: NewRoleMapping,
    response: Data(RoleMapping),
    handle: async ({ ctx, body }) => ({ data: await setRoleMapping(ctx, body) }),
  }),
  route({
    method: 'DELETE',
    path: '/admin/role-mappings/:group',
    slashesIn: ['group'],
    summary: "Remove a group's mapping",
    access: 'admin:write',
    status: 204,
    handle: ({ ctx, params }) => deleteRoleMapping(ctx, params.group),
  }),
];
