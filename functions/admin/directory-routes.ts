import { Type } from '@sinclair/typebox';
import { Data, PageOf, pagingQuery } from '../../schemas/common.ts';
import {
  ConnectionTest,
  DirectoryStatus,
  DirectorySyncRequest,
  IMPORT_KINDS,
  ImportOptions,
  ImportResult,
  ManualLink,
  NewGitHubLink,
  UnmatchedAccount,
} from '../../schemas/people.ts';
import { listLinks, removeLink, setLink } from '../../shared/people/links.ts';
import {
  listUnmatchedAccounts,
  loadDirectoryStatus,
  testOktaConnection,
} from '../../shared/people/status.ts';
import { requestPeopleSync } from '../../shared/people/sync-jobs.ts';
import { route } from '../../shared/platform/http/route.ts';
import { peopleLimits } from '../../shared/platform/limits/people.ts';

const Paging = Type.Object(pagingQuery(200, 50));

const importRoutes = IMPORT_KINDS.map((kind) =>
  route({
    method: 'POST',
    path: `/admin/directory/imports/${kind}`,
    summary: `Import ${kind.replace('-', ' ')} from a CSV file, sent as the body`,
    access: 'people:write',
    rate: 'costly',
    rawBody: true,
    maxBodyBytes: peopleLimits.importBytes,
    query: ImportOptions,
    response: Data(ImportResult),
    async handle({ ctx, bytes, query }) {
      const { importFile } = await import('../../shared/people/import.ts');
      return { data: await importFile(ctx, kind, bytes, query) };
    },
  }),
);

export const directoryRoutes = [
  route({
    method: 'GET',
    path: '/admin/directory',
    summary: 'Get the state of the directory and GitHub username syncs',
    access: 'admin:read',
    response: Data(DirectoryStatus),
    handle: async ({ ctx }) => ({ data: await loadDirectoryStatus(ctx) }),
  }),
  route({
    method: 'POST',
    path: '/admin/directory/sync',
    summary: 'Sync the directory and GitHub usernames now',
    access: 'admin:write',
    rate: 'costly',
    status: 202,
    body: DirectorySyncRequest,
    response: Data(DirectoryStatus),
    async handle({ ctx, body }) {
      await requestPeopleSync(ctx, body.confirm_deactivations ?? false);
      return { data: await loadDirectoryStatus(ctx) };
    },
  }),
  route({
    method: 'POST',
    path: '/admin/directory/test',
    summary: 'Test the connection to the directory',
    access: 'admin:write',
    rate: 'costly',
    response: Data(ConnectionTest),
    handle: async ({ ctx }) => ({ data: await testOktaConnection(ctx) }),
  }),
  route({
    method: 'GET',
    path: '/admin/directory/unmatched',
    summary: 'List the GitHub members that nothing ties to an email address',
    access: 'admin:read',
    query: Paging,
    response: PageOf(UnmatchedAccount),
    handle: ({ ctx, query }) => listUnmatchedAccounts(ctx, query),
  }),
  route({
    method: 'GET',
    path: '/admin/directory/links',
    summary: 'List the GitHub usernames that were linked by hand or imported',
    access: 'admin:read',
    query: Paging,
    response: PageOf(ManualLink),
    handle: ({ ctx, query }) => listLinks(ctx, query),
  }),
  route({
    method: 'PUT',
    path: '/admin/directory/links/:email',
    slashesIn: ['email'],
    summary: 'Link a person to a GitHub username',
    access: 'people:write',
    body: NewGitHubLink,
    response: Data(ManualLink),
    handle: async ({ ctx, params, body }) => ({
      data: await setLink(ctx, params.email, body.github_username),
    }),
  }),
  route({
    method: 'DELETE',
    path: '/admin/directory/links/:email',
    slashesIn: ['email'],
    summary: 'Remove a link that was made by hand or imported',
    access: 'people:write',
    status: 204,
    handle: ({ ctx, params }) => removeLink(ctx, params.email),
  }),
  ...importRoutes,
];
