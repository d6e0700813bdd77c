import { loadEach, otherLoaders, type RouteLoader } from './route-loaders.ts';
import type { HttpFunction } from './table.ts';

export const loadRoutes: Record<HttpFunction, RouteLoader> = {
  ...otherLoaders,
  admin: async () => (await import('./admin/index.ts')).routes,
};

export const loadAllRoutes = () => loadEach(loadRoutes);
