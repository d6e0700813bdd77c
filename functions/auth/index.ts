import { apiKeyRoutes } from './api-key-routes.ts';
import { healthRoutes } from './health-routes.ts';
import { signInRoutes } from './sign-in-routes.ts';

export const routes = [...healthRoutes, ...signInRoutes, ...apiKeyRoutes];
