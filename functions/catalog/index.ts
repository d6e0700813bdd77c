import { activityRoutes } from './activity-routes.ts';
import { backstageRoutes } from './backstage-routes.ts';
import { bulkRoutes } from './bulk-routes.ts';
import { docsRoutes } from './docs-routes.ts';
import { entityRoutes } from './entity-routes.ts';
import { environmentRoutes } from './environment-routes.ts';
import { impactRoutes } from './impact-routes.ts';
import { kubernetesRoutes } from './kubernetes-routes.ts';
import { manifestRoutes } from './manifest-routes.ts';
import { mcpRoutes } from './mcp-routes.ts';
import { scorecardRoutes } from './scorecard-routes.ts';
import { searchRoutes } from './search-routes.ts';

export const routes = [
  ...entityRoutes,
  ...bulkRoutes,
  ...activityRoutes,
  ...manifestRoutes,
  ...searchRoutes,
  ...docsRoutes,
  ...environmentRoutes,
  ...kubernetesRoutes,
  ...scorecardRoutes,
  ...impactRoutes,
  ...mcpRoutes,
  ...backstageRoutes,
];
