import { Hono } from 'hono';
import { getPath } from 'hono/utils/url';
import type { Env, Services } from './context.ts';
import { errorResponse, GitHubError } from './errors.ts';
import {
  authenticate,
  chargeQuota,
  conditionalRequests,
  explainToBrowsers,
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

const underRepository = new Hono<Env>()
  .use(loadRepository)
  .route('/', repositoryRoutes)
  .route('/', contentRoutes)
  .route('/', checkRoutes)
  .route('/', historyRoutes)
  .route('/', pullRoutes)
  .route('/git', gitDataRoutes);

export function createApp({ hub, credentials, traffic }: Services): Hono<Env> {
  return new Hono<Env>({ getPath: (request) => getPath(request).replace(ENTERPRISE_SERVER_PREFIX, '') })
    .use((c, next) => {
      c.set('hub', hub);
      c.set('credentials', credentials);
      c.set('traffic', traffic);
      return next();
    })
    .use(
      explainToBrowsers,
      logAndInjectFaults,
      authenticate,
      chargeQuota,
      conditionalRequests,
      keepStateCurrent,
    )
    .post('/graphql', answerQuery)
    .route('/', accountRoutes)
    .route('/', organizationRepositoryRoutes)
    .route('/repos/:owner/:repo', underRepository)
    .route('/repositories/:repository', underRepository)
    .notFound(() => errorResponse(new GitHubError(404, 'Not Found')))
    .onError((error) =>
      errorResponse(error instanceof GitHubError ? error : new GitHubError(500, error.message)),
    );
}
