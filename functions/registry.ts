import type { Route } from '../shared/platform/http/route.ts';
import type { HttpFunction } from './table.ts';

// Loaded on demand, so that a start does not wait for code that its first request does not need.

export const loadRoutes: Record<HttpFunction, () => Promise<Route[]>> = {
  auth: async () => (await import('./auth/index.ts')).routes,
  catalog: async () => (await import('./catalog/index.ts')).routes,
  lookup: async () => (await import('./lookup/index.ts')).routes,
  forge: async () => (await import('./forge/index.ts')).routes,
  admin: async () => (await import('./admin/index.ts')).routes,
  webhooks: async () => (await import('./webhooks/index.ts')).routes,
};

export const loadAllRoutes = async (): Promise<Route[]> =>
  (await Promise.all(Object.values(loadRoutes).map((load) => load()))).flat();
