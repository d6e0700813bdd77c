import { moldRoutes } from './mold-routes.ts';
import { runRoutes } from './run-routes.ts';

export const routes = [...moldRoutes, ...runRoutes];
