import type { Route } from '../../shared/platform/http/route.ts';
import { loadEach, otherLoaders } from '../route-loaders.ts';
import { accessRoutes } from './access-routes.ts';
import { crawlRoutes } from './crawl-routes.ts';
import { directoryRoutes } from './directory-routes.ts';
import { createDoctorRoutes } from './doctor-routes.ts';
import { gitopsRoutes } from './gitops-routes.ts';
import { jobRoutes } from './job-routes.ts';
import { metricsRoutes } from './metrics-routes.ts';
import { createOpenApiRoutes } from './openapi-routes.ts';
import { pluginRoutes } from './plugin-routes.ts';

const loadAllRoutes = async (): Promise<Route[]> => [...(await loadEach(otherLoaders)), ...routes];

export const routes = [
  ...crawlRoutes,
  ...jobRoutes,
  ...accessRoutes,
  ...directoryRoutes,
  ...createDoctorRoutes(loadAllRoutes),
  ...metricsRoutes,
  ...createOpenApiRoutes(loadAllRoutes),
  ...gitopsRoutes,
  ...pluginRoutes,
];
