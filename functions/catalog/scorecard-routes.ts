import { Type } from '@sinclair/typebox';
import { Data, PageOf } from '../../schemas/common.ts';
import {
  ChangedScorecard,
  EntityScorecards,
  FixRequest,
  FixStarted,
  NewScorecard,
  OwnerQuery,
  ScorecardDetail,
  ScorecardSummary,
  ScoredEntity,
  ScoredEntityQuery,
  TeamQuery,
  TeamScoreStats,
  TrendPoint,
  TrendQuery,
} from '../../schemas/scorecard-api.ts';
import { route } from '../../shared/platform/http/route.ts';

const importReports = () => import('../../shared/scorecards/reports.ts');
const importEntityReport = () => import('../../shared/scorecards/entity-report.ts');
const importEdits = () => import('../../shared/scorecards/edit.ts');
const importFixes = () => import('../../shared/scorecards/start-fix.ts');

export const scorecardRoutes = [
  route({
    method: 'GET',
    path: '/scorecards',
    summary: 'List scorecards, with how the catalog or one owner does on each',
    access: 'scorecard:read',
    query: OwnerQuery,
    response: Data(Type.Array(ScorecardSummary)),
    handle: async ({ ctx, query }) => ({
      data: await (await importReports()).listScorecards(ctx, query.owner),
    }),
  }),
  route({
    method: 'POST',
    path: '/scorecards',
    summary: 'Create a scorecard',
    access: 'scorecard:write',
    status: 201,
    body: NewScorecard,
    response: Data(ScorecardDetail),
    async handle({ ctx, body }) {
      const name = await (await importEdits()).createScorecard(ctx, body.content);
      return { data: await (await importReports()).describeScorecard(ctx, name) };
    },
  }),
  route({
    method: 'GET',
    path: '/scorecards/:name',
    summary: 'Get a scorecard with its YAML, and how many entities pass each rule',
    access: 'scorecard:read',
    query: OwnerQuery,
    response: Data(ScorecardDetail),
    handle: async ({ ctx, params, query }) => ({
      data: await (await importReports()).describeScorecard(ctx, params.name, query.owner),
    }),
  }),
  route({
    method: 'PUT',
    path: '/scorecards/:name',
    summary: 'Replace a scorecard, or create it',
    access: 'scorecard:write',
    body: ChangedScorecard,
    response: Data(ScorecardDetail),
    async handle({ ctx, params, body }) {
      await (await importEdits()).replaceScorecard(ctx, params.name, body);
      return { data: await (await importReports()).describeScorecard(ctx, params.name) };
    },
  }),
  route({
    method: 'DELETE',
    path: '/scorecards/:name',
    summary: 'Delete a scorecard',
    access: 'scorecard:write',
    status: 204,
    handle: async ({ ctx, params }) => (await importEdits()).deleteScorecard(ctx, params.name),
  }),
  route({
    method: 'GET',
    path: '/scorecards/:name/entities',
    summary: 'List the entities on a scorecard, worst first',
    access: 'scorecard:read',
    query: ScoredEntityQuery,
    response: PageOf(ScoredEntity),
    handle: async ({ ctx, params, query }) => (await importReports()).listScored(ctx, params.name, query),
  }),
  route({
    method: 'GET',
    path: '/scorecards/:name/teams',
    summary: 'List the owners on a scorecard, best first',
    access: 'scorecard:read',
    query: TeamQuery,
    response: PageOf(TeamScoreStats),
    handle: async ({ ctx, params, query }) => (await importReports()).listTeams(ctx, params.name, query),
  }),
  route({
    method: 'GET',
    path: '/scorecards/:name/trend',
    summary: 'The average score on each day',
    access: 'scorecard:read',
    query: TrendQuery,
    response: Data(Type.Array(TrendPoint)),
    handle: async ({ ctx, params, query }) => ({
      data: await (await importReports()).loadScorecardTrend(ctx, params.name, query),
    }),
  }),
  route({
    method: 'GET',
    path: '/catalog/entities/:id/scorecard',
    summary: 'How an entity does on each rule, and what would mend its failures',
    access: 'scorecard:read',
    response: Data(EntityScorecards),
    handle: async ({ ctx, params }) => ({
      data: await (await importEntityReport()).loadEntityScorecards(ctx, params.id),
    }),
  }),
  route({
    method: 'POST',
    path: '/catalog/entities/:id/scorecard/fix',
    summary: 'Open a pull request that fixes a failing rule',
    access: 'template:run',
    rate: 'costly',
    status: 202,
    body: FixRequest,
    response: Data(FixStarted),
    handle: async ({ ctx, params, body }) => ({
      data: await (await importFixes()).startFix(ctx, params.id, body),
    }),
  }),
  route({
    method: 'POST',
    path: '/catalog/entities/:id/adopt',
    summary: 'Open a pull request that gives an inferred entity its manifest',
    access: 'template:run',
    rate: 'costly',
    status: 202,
    response: Data(FixStarted),
    handle: async ({ ctx, params }) => ({ data: await (await importFixes()).startAdoption(ctx, params.id) }),
  }),
];
