import { peopleRoutes } from './people-routes.ts';
import { teamRoutes } from './team-routes.ts';

export const routes = [...peopleRoutes, ...teamRoutes];
