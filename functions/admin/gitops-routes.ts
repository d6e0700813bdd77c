import { Type } from '@sinclair/typebox';
import { Data, pagingQuery } from '../../schemas/common.ts';
import {
  GitOpsAccepted,
  GitOpsFile,
  GitOpsHistoryEntry,
  GitOpsOverview,
  GitOpsStatus,
} from '../../schemas/gitops.ts';
import {
  listGitOpsFiles,
  loadGitOpsOverview,
  loadGitOpsStatus,
  requestManualSync,
} from '../../shared/gitops/admin.ts';
import { listHistory } from '../../shared/gitops/history.ts';
import { route } from '../../shared/platform/http/route.ts';

export const gitopsRoutes = [
  route({
    method: 'GET',
    path: '/plugins/gitops/status',
    summary: 'Show how the catalog and its Git repository stand',
    access: 'admin:read',
    response: GitOpsStatus,
    handle: ({ ctx }) => loadGitOpsStatus(ctx),
  }),
  route({
    method: 'GET',
    path: '/plugins/gitops/overview',
    summary: 'Show the GitOps settings, and what waits for a person',
    access: 'admin:read',
    response: Data(GitOpsOverview),
    handle: async ({ ctx }) => ({ data: await loadGitOpsOverview(ctx) }),
  }),
  route({
    method: 'GET',
    path: '/plugins/gitops/history',
    summary: 'List pushes, pulls and conflicts, newest first',
    access: 'admin:read',
    query: Type.Object(pagingQuery(100, 50)),
    response: Type.Array(GitOpsHistoryEntry),
    handle: ({ ctx, query }) => listHistory(ctx, query),
  }),
  route({
    method: 'GET',
    path: '/plugins/gitops/files',
    summary: "List the repository's entity files",
    access: 'admin:read',
    response: Type.Array(GitOpsFile),
    handle: ({ ctx }) => listGitOpsFiles(ctx),
  }),
  route({
    method: 'POST',
    path: '/plugins/gitops/sync',
    summary: 'Export every entity to Git',
    access: 'admin:write',
    status: 202,
    response: GitOpsAccepted,
    async handle({ ctx }) {
      await requestManualSync(ctx, 'full-sync');
      return { message: 'The full sync has begun' };
    },
  }),
  route({
    method: 'POST',
    path: '/plugins/gitops/pull',
    summary: 'Bring changes in Git into the catalog',
    access: 'admin:write',
    status: 202,
    query: Type.Object({
      confirm_deletions: Type.Boolean({ default: false, description: 'Also delete what was held back.' }),
    }),
    response: GitOpsAccepted,
    async handle({ ctx, query }) {
      await requestManualSync(ctx, query.confirm_deletions ? 'confirm-deletions' : 'pull');
      return { message: 'The pull has begun' };
    },
  }),
];
