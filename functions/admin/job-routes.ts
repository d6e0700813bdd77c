import { Type } from '@sinclair/typebox';
import { Data, PageOf, pagingQuery } from '../../schemas/common.ts';
import { Job, JobStatus, Operation, OperationStarted } from '../../schemas/operations.ts';
import { startBackfill } from '../../shared/operations/backfill.ts';
import { getOperation, listOperations } from '../../shared/operations/read.ts';
import { route } from '../../shared/platform/http/route.ts';
import { listJobs, retryOrDismissJob } from '../../shared/platform/jobs/admin.ts';
import type { JobRecord } from '../../shared/platform/jobs/job.ts';
import { mapPage } from '../../shared/platform/paging.ts';

/** Without its payload and checkpoint, which may hold what a person typed. */
const toJob = ({ id, type, status, attempts, error, trace_id, created_at, due_at }: JobRecord): Job => ({
  id,
  type,
  status,
  attempts,
  error: error ?? null,
  trace_id,
  created_at: new Date(created_at).toISOString(),
  due_at: new Date(due_at).toISOString(),
});

export const jobRoutes = [
  route({
    method: 'POST',
    path: '/admin/backfill',
    summary: 'Rebuild every index from the store, with no call to GitHub',
    access: 'admin:write',
    status: 202,
    response: OperationStarted,
    handle: ({ ctx }) => startBackfill(ctx),
  }),
  route({
    method: 'GET',
    path: '/admin/operations',
    summary: 'List crawls, recrawls and backfills, newest first',
    access: 'admin:read',
    query: Type.Object(pagingQuery()),
    response: PageOf(Operation),
    handle: ({ ctx, query }) => listOperations(ctx, query),
  }),
  route({
    method: 'GET',
    path: '/admin/operations/:id',
    summary: "Show an operation's progress and cost",
    access: 'admin:read',
    response: Data(Operation),
    handle: async ({ ctx, params }) => ({ data: await getOperation(ctx, params.id) }),
  }),
  route({
    method: 'GET',
    path: '/admin/jobs',
    summary: 'List background jobs that are waiting, running or failed',
    access: 'admin:read',
    query: Type.Object({ status: Type.Optional(JobStatus), ...pagingQuery() }),
    response: PageOf(Job),
    handle: async ({ ctx, query }) => mapPage(await listJobs(ctx, query), toJob),
  }),
  route({
    method: 'POST',
    path: '/admin/jobs/:id/retry',
    summary: 'Try a failed job again',
    access: 'admin:write',
    status: 202,
    response: Data(Job),
    handle: async ({ ctx, params }) => ({ data: toJob(await retryOrDismissJob(ctx, params.id, 'retried')) }),
  }),
  route({
    method: 'DELETE',
    path: '/admin/jobs/:id',
    summary: 'Take a failed job off the list',
    access: 'admin:write',
    status: 204,
    handle: async ({ ctx, params }) => void (await retryOrDismissJob(ctx, params.id, 'dismissed')),
  }),
];
