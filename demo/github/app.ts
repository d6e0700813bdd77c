import { Hono } from 'hono';
import { getPath } from 'hono/utils/url';
import type { HubEnv, HubServices } from './context.ts';
import { HubError, toErrorResponse } from './errors.ts';
import {
  authenticate,
  chargeQuota,
  explainToBrowsers,
  handleETags,
  keepStateCurrent,
  logAndInjectFaults,
} from './gate.ts';
import { answerQuery } from './graphql/route.ts';
import { accountRoutes } from './rest/accounts.ts';
import { checkRoutes } from './rest/checks.ts';
import { contentRoutes } from './rest/contents.ts';
import { gitDataRoutes } from './rest/git-data.ts';
import { historyRoutes } from './rest/history.ts';
import { organizationRepositoryRoutes } from './rest/organization-repositories.ts';
import { pullRoutes } from './rest/pulls.ts';
import { loadRepository, repositoryRoutes } from './rest/repository.ts';

const ENTERPRISE_SERVER_PREFIX = /^\/api(\/v3(?=\/)|(?=\/graphql$))/;

const underRepository = new Hono<HubEnv>()
  .use(loadRepository)
  .route('/', repositoryRoutes)
  .route('/', contentRoutes)
  .route('/', checkRoutes)
  .route('/', historyRoutes)
  .route('/', pullRoutes)
  .route('/git', gitDataRoutes);

export function createGitHubApi({ hub, credentials, traffic }: HubServices): Hono<HubEnv> {
  return new Hono<HubEnv>({ getPath: (request) => getPath(request).replace(ENTERPRISE_SERVER_PREFIX, '') })
    .use((c, next) => {
      c.set('hub', hub);
      c.set('credentials', credentials);
      c.set('traffic', traffic);
      return next();
    })
    .use(explainToBrowsers, logAndInjectFaults, authenticate, chargeQuota, handleETags, keepStateCurrent)
    .post('/graphql', answerQuery)
    .route('/', accountRoutes)
    .route('/', organizationRepositoryRoutes)
    .route('/repos/:owner/:repo', underRepository)
    .route('/repositories/:repository', underRepository)
    .notFound(() => toErrorResponse(new HubError(404, 'Not Found')))
    .onError((error) =>
      toErrorResponse(error instanceof HubError ? error : new HubError(500, error.message)),
    );
}
