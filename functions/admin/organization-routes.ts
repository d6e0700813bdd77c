import { Type } from '@sinclair/typebox';
import {
  NewOrganization,
  NewOrgMember,
  Organization,
  OrganizationChange,
  OrgMember,
  OrgMemberChange,
} from '../../schemas/access.ts';
import { Data, PageOf, pagingQuery } from '../../schemas/common.ts';
import { addMember, listMembers, removeMember, updateMember } from '../../shared/access/members.ts';
import {
  createOrganization,
  deleteOrganization,
  describeOrganization,
  enterAsAdmin,
  listOrganizations,
  updateOrganization,
} from '../../shared/access/organizations.ts';
import { route, type RouteRequest } from '../../shared/platform/http/route.ts';
import { accessLimits } from '../../shared/platform/limits/access.ts';
import { toPage } from '../../shared/platform/paging.ts';

const enterOrganization = ({ platform, ctx, params }: RouteRequest<{ id: string }>) =>
  enterAsAdmin(platform, ctx, params.id);

export const organizationRoutes = [
  route({
    method: 'GET',
    path: '/admin/organizations',
    summary: 'List the organizations that you belong to',
    access: 'admin:read',
    query: Type.Object(pagingQuery(1000, 100)),
    response: PageOf(Organization),
    handle: async ({ ctx, query }) => toPage(await listOrganizations(ctx), query),
  }),
  route({
    method: 'POST',
    path: '/admin/organizations',
    summary: 'Create an organization, as an admin of the default one',
    access: 'admin:write',
    status: 201,
    body: NewOrganization,
    response: Data(Organization),
    handle: async ({ platform, ctx, body }) => ({ data: await createOrganization(platform, ctx, body) }),
  }),
  route({
    method: 'GET',
    path: '/admin/organizations/:id',
    summary: 'Get an organization of which you are an admin',
    access: 'admin:read',
    response: Data(Organization),
    handle: async (request) => ({ data: await describeOrganization(await enterOrganization(request)) }),
  }),
  route({
    method: 'PATCH',
    path: '/admin/organizations/:id',
    summary: "Change an organization's name or description",
    access: 'admin:write',
    body: OrganizationChange,
    response: Data(Organization),
    handle: async (request) => ({
      data: await updateOrganization(await enterOrganization(request), request.body),
    }),
  }),
  route({
    method: 'DELETE',
    path: '/admin/organizations/:id',
    summary: 'Delete an organization that you own',
    access: 'admin:write',
    status: 204,
    handle: ({ platform, ctx, params }) => deleteOrganization(platform, ctx, params.id),
  }),
  route({
    method: 'GET',
    path: '/admin/organizations/:id/members',
    summary: "List an organization's owners, admins and guests",
    access: 'admin:read',
    query: Type.Object(pagingQuery(accessLimits.membersPerOrganization, 100)),
    response: PageOf(OrgMember),
    handle: async (request) => toPage(await listMembers(await enterOrganization(request)), request.query),
  }),
  route({
    method: 'POST',
    path: '/admin/organizations/:id/members',
    summary: 'Add a member',
    access: 'admin:write',
    status: 201,
    body: NewOrgMember,
    response: Data(OrgMember),
    handle: async (request) => ({ data: await addMember(await enterOrganization(request), request.body) }),
  }),
  route({
    method: 'PATCH',
    path: '/admin/organizations/:id/members/:user',
    slashesIn: ['user'],
    summary: "Change a member's role",
    access: 'admin:write',
    body: OrgMemberChange,
    response: Data(OrgMember),
    handle: async (request) => ({
      data: await updateMember(await enterOrganization(request), request.params.user, request.body),
    }),
  }),
  route({
    method: 'DELETE',
    path: '/admin/organizations/:id/members/:user',
    slashesIn: ['user'],
    summary: 'Remove a member',
    access: 'admin:write',
    status: 204,
    handle: async (request) => removeMember(await enterOrganization(request), request.params.user),
  }),
];
