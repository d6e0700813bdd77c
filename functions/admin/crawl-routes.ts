import { Type } from '@sinclair/typebox';
import { Data, PageOf, pagingQuery } from '../../schemas/common.ts';
import {
  CrawledRepository,
  HeldRemoval,
  Integrations,
  RecrawlRequest,
  RecrawlStarted,
  RepositoryStatus,
  SetupProgress,
} from '../../schemas/crawl.ts';
import { OperationStarted } from '../../schemas/operations.ts';
import { approveRemoval, listHeldRemovals } from '../../shared/crawl/removals.ts';
import { startCrawl, startRecrawl } from '../../shared/crawl/start.ts';
import { describeIntegrations, describeSetup, listCrawledRepositories } from '../../shared/crawl/status.ts';
import { invalid } from '../../shared/platform/errors.ts';
import { parseJsonBody } from '../../shared/platform/http/body.ts';
import { route } from '../../shared/platform/http/route.ts';
import { crawlLimits } from '../../shared/platform/limits/crawl.ts';
import { KIB } from '../../shared/platform/limits/units.ts';
import { requireValid } from '../../shared/platform/validation.ts';

export const crawlRoutes = [
  route({
    method: 'POST',
    path: '/admin/crawl',
    summary: 'Run the hourly crawl now: it reads only what has changed',
    access: 'admin:write',
    status: 202,
    response: OperationStarted,
    handle: ({ ctx }) => startCrawl(ctx),
  }),
  route({
    method: 'POST',
    path: '/admin/recrawl',
    summary: 'Fetch everything from GitHub again, for all repositories or those named',
    access: 'admin:write',
    status: 202,
    // This route answers 400, and not 413, to a body over its limit.
    rawBody: true,
    body: RecrawlRequest,
    response: RecrawlStarted,
    handle({ ctx, bytes }) {
      if (bytes.length > crawlLimits.recrawlBodyBytes) {
        throw invalid(
          `The body is over ${crawlLimits.recrawlBodyBytes / KIB} KiB. Leave out repositories to recrawl all.`,
        );
      }
      const { repositories } = requireValid(RecrawlRequest, parseJsonBody(bytes), { subject: 'the body' });
      return startRecrawl(ctx, repositories);
    },
  }),
  route({
    method: 'GET',
    path: '/admin/repositories',
    summary: 'List the crawled repositories',
    access: 'admin:read',
    query: Type.Object({
      q: Type.Optional(Type.String({ maxLength: 255, description: 'Part of the name.' })),
      status: Type.Optional(RepositoryStatus),
      ...pagingQuery(),
    }),
    response: PageOf(CrawledRepository),
    handle: ({ ctx, query }) => listCrawledRepositories(ctx, query),
  }),
  route({
    method: 'GET',
    path: '/admin/removals',
    summary: 'List the removals that wait for an admin',
    access: 'admin:read',
    query: Type.Object(pagingQuery()),
    response: PageOf(HeldRemoval),
    handle: ({ ctx, query }) => listHeldRemovals(ctx, query),
  }),
  route({
    method: 'POST',
    path: '/admin/removals/:id/approve',
    slashesIn: ['id'],
    summary: 'Let a held removal go ahead',
    access: 'admin:write',
    status: 202,
    response: OperationStarted,
    handle: ({ ctx, params }) => approveRemoval(ctx, params.id),
  }),
  route({
    method: 'GET',
    path: '/admin/integrations',
    summary: 'Show the state of the identity provider and of GitHub, with its quota',
    access: 'admin:read',
    response: Data(Integrations),
    handle: async ({ ctx }) => ({ data: await describeIntegrations(ctx) }),
  }),
  route({
    method: 'GET',
    path: '/admin/setup',
    summary: "Show which of a new installation's first steps are done",
    access: 'admin:read',
    response: Data(SetupProgress),
    handle: async ({ ctx }) => ({ data: await describeSetup(ctx) }),
  }),
];
