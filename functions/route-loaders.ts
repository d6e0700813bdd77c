import type { Route } from '../shared/platform/http/route.ts';

export type RouteLoader = () => Promise<Route[]>;

/** The HTTPS functions besides `admin`, which uses this to describe them. Each is loaded only when it is needed. */
export const otherLoaders = {
  auth: async () => (await import('./auth/index.ts')).routes,
  catalog: async () => (await import('./catalog/index.ts')).routes,
  lookup: async () => (await import('./lookup/index.ts')).routes,
  forge: async () => (await import('./forge/index.ts')).routes,
  webhooks: async () => (await import('./webhooks/index.ts')).routes,
};

export const loadEach = async (loaders: Record<string, RouteLoader>): Promise<Route[]> =>
  (await Promise.all(Object.values(loaders).map((load) => load()))).flat();
