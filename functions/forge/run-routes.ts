import { Type } from '@sinclair/typebox';
import { Data, PageOf, pagingQuery } from '../../schemas/common.ts';
import {
  DecisionRequest,
  RetryRequest,
  Run,
  RunEvent,
  RunQuery,
  RunRequest,
  RunSummary,
} from '../../schemas/forge-api.ts';
import { decideRun } from '../../shared/forge/approvals.ts';
import { cancelRun, retryRun, rollBackRun } from '../../shared/forge/control-run.ts';
import { startRun } from '../../shared/forge/start-run.ts';
import { getRun, listApprovals, listRunEvents, listRuns } from '../../shared/forge/view-run.ts';
import { route } from '../../shared/platform/http/route.ts';

/** A mold names its own approvers, and they may be viewers. */
const createDecisionRoute = (verb: 'approve' | 'reject', summary: string) =>
  route({
    method: 'POST',
    path: `/forge/runs/:id/${verb}`,
    summary,
    access: 'template:read',
    body: DecisionRequest,
    response: Data(Run),
    handle: async ({ ctx, params, body }) => ({ data: await decideRun(ctx, params.id, verb, body) }),
  });

export const runRoutes = [
  route({
    method: 'POST',
    path: '/forge/runs',
    summary: 'Run a mold',
    access: 'template:run',
    status: 201,
    body: RunRequest,
    response: Data(Run),
    handle: async ({ ctx, body }) => ({ data: await startRun(ctx, body) }),
  }),
  route({
    method: 'GET',
    path: '/forge/runs',
    summary: 'List runs, newest first',
    access: 'template:read',
    query: RunQuery,
    response: PageOf(RunSummary),
    handle: ({ ctx, query }) => listRuns(ctx, query),
  }),
  route({
    method: 'GET',
    path: '/forge/runs/:id',
    summary: 'Get a run',
    access: 'template:read',
    response: Data(Run),
    handle: async ({ ctx, params }) => ({ data: await getRun(ctx, params.id) }),
  }),
  route({
    method: 'GET',
    path: '/forge/runs/:id/events',
    summary: 'List the events of a run, oldest first',
    access: 'template:read',
    query: Type.Object(pagingQuery(1000, 200)),
    response: PageOf(RunEvent),
    handle: ({ ctx, params, query }) => listRunEvents(ctx, params.id, query),
  }),
  createDecisionRoute('approve', 'Approve the step that a run awaits'),
  createDecisionRoute('reject', 'Reject a run'),
  route({
    method: 'POST',
    path: '/forge/runs/:id/cancel',
    summary: 'Cancel a run',
    access: 'template:run',
    response: Data(Run),
    handle: async ({ ctx, params }) => ({ data: await cancelRun(ctx, params.id) }),
  }),
  route({
    method: 'POST',
    path: '/forge/runs/:id/retry',
    summary: 'Carry on from the step at which a run failed',
    access: 'template:run',
    body: RetryRequest,
    response: Data(Run),
    handle: async ({ ctx, params, body }) => ({ data: await retryRun(ctx, params.id, body) }),
  }),
  route({
    method: 'POST',
    path: '/forge/runs/:id/rollback',
    summary: 'Run the rollback steps of a run that stopped half way',
    access: 'template:run',
    response: Data(Run),
    handle: async ({ ctx, params }) => ({ data: await rollBackRun(ctx, params.id) }),
  }),
  route({
    method: 'GET',
    path: '/forge/approvals',
    summary: 'List the runs that await my decision',
    access: 'template:read',
    query: Type.Object(pagingQuery()),
    response: PageOf(RunSummary),
    handle: ({ ctx, query }) => listApprovals(ctx, query),
  }),
];
