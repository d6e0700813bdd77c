import { Type } from '@sinclair/typebox';
import { Data, PageOf, pagingQuery } from '../../schemas/common.ts';
import {
  CreateDeployment,
  CreateEnvironment,
  Deployment,
  DeploymentMatrix,
  DeploymentQuery,
  Environment,
  MatrixQuery,
  UpdateDeployment,
  UpdateEnvironment,
} from '../../schemas/environments.ts';
import {
  createDeployment,
  getDeployment,
  listDeployments,
  listLatestDeployments,
  updateDeployment,
} from '../../shared/environments/deployments.ts';
import { loadEnvironments } from '../../shared/environments/environment-list.ts';
import {
  createEnvironment,
  deleteEnvironment,
  getEnvironment,
  updateEnvironment,
} from '../../shared/environments/environments.ts';
import { loadDeploymentMatrix } from '../../shared/kubernetes/matrix.ts';
import { route } from '../../shared/platform/http/route.ts';
import { environmentLimits } from '../../shared/platform/limits/environments.ts';
import { toPage } from '../../shared/platform/paging.ts';

export const environmentRoutes = [
  route({
    method: 'GET',
    path: '/environments',
    summary: 'List environments, in their order',
    access: 'deployment:read',
    query: Type.Object(pagingQuery(environmentLimits.environments, environmentLimits.environments)),
    response: PageOf(Environment),
    handle: async ({ ctx, query }) => toPage(await loadEnvironments(ctx.store), query),
  }),
  route({
    method: 'POST',
    path: '/environments',
    summary: 'Create an environment',
    access: 'environment:write',
    status: 201,
    body: CreateEnvironment,
    response: Data(Environment),
    handle: async ({ ctx, body }) => ({ data: await createEnvironment(ctx, body) }),
  }),
  route({
    method: 'GET',
    path: '/environments/:id',
    summary: 'Get an environment by its id or name',
    access: 'deployment:read',
    response: Data(Environment),
    handle: async ({ ctx, params }) => ({ data: await getEnvironment(ctx, params.id) }),
  }),
  route({
    method: 'PATCH',
    path: '/environments/:id',
    summary: 'Change some fields of an environment',
    access: 'environment:write',
    body: UpdateEnvironment,
    response: Data(Environment),
    handle: async ({ ctx, params, body }) => ({ data: await updateEnvironment(ctx, params.id, body) }),
  }),
  route({
    method: 'DELETE',
    path: '/environments/:id',
    summary: 'Delete an environment',
    access: 'environment:write',
    status: 204,
    handle: ({ ctx, params }) => deleteEnvironment(ctx, params.id),
  }),
  route({
    method: 'GET',
    path: '/deployments',
    summary: 'List deployments, newest first',
    access: 'deployment:read',
    query: DeploymentQuery,
    response: PageOf(Deployment),
    handle: ({ ctx, query }) => listDeployments(ctx, query),
  }),
  route({
    method: 'POST',
    path: '/deployments',
    summary: 'Record a deployment',
    access: 'deployment:write',
    status: 201,
    body: CreateDeployment,
    response: Data(Deployment),
    handle: async ({ ctx, body }) => ({ data: await createDeployment(ctx, body) }),
  }),
  route({
    method: 'GET',
    path: '/deployments/latest',
    summary: 'The latest deployment of each component in each environment',
    access: 'deployment:read',
    query: DeploymentQuery,
    response: PageOf(Deployment),
    handle: ({ ctx, query }) => listLatestDeployments(ctx, query),
  }),
  route({
    method: 'GET',
    path: '/deployments/matrix',
    summary: 'What is deployed and running, by component and environment',
    access: 'deployment:read',
    query: MatrixQuery,
    response: DeploymentMatrix,
    handle: ({ ctx, query }) => loadDeploymentMatrix(ctx, query),
  }),
  route({
    method: 'GET',
    path: '/deployments/:id',
    summary: 'Get a deployment',
    access: 'deployment:read',
    response: Data(Deployment),
    handle: async ({ ctx, params }) => ({ data: await getDeployment(ctx, params.id) }),
  }),
  route({
    method: 'PATCH',
    path: '/deployments/:id',
    summary: "Change a deployment's status or notes",
    access: 'deployment:write',
    body: UpdateDeployment,
    response: Data(Deployment),
    handle: async ({ ctx, params, body }) => ({ data: await updateDeployment(ctx, params.id, body) }),
  }),
];
