import { accessRoutes } from './access-routes.ts';
import { crawlRoutes } from './crawl-routes.ts';
import { directoryRoutes } from './directory-routes.ts';
import { doctorRoutes } from './doctor-routes.ts';
import { gitopsRoutes } from './gitops-routes.ts';
import { jobRoutes } from './job-routes.ts';
import { metricsRoutes } from './metrics-routes.ts';
import { openapiRoutes } from './openapi-routes.ts';
import { pluginRoutes } from './plugin-routes.ts';

export const routes = [
  ...crawlRoutes,
  ...jobRoutes,
  ...accessRoutes,
  ...directoryRoutes,
  ...doctorRoutes,
  ...metricsRoutes,
  ...openapiRoutes,
  ...gitopsRoutes,
  ...pluginRoutes,
];
