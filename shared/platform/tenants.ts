import { createSystemActor } from './actor.ts';
import { createContext, type Context } from './context.ts';
import { DEFAULT_TENANT, type Platform } from './platform.ts';

/**
 * A context for each tenant that has settings, and so may have scheduled work. A tenant that exists only
 * because somebody signed in has nothing to crawl or sync.
 */
export function createTenantContexts(platform: Platform, actorName: string, traceId?: string): Context[] {
  const tenants = new Set([DEFAULT_TENANT, ...Object.keys(platform.config.tenants)]);
  return [...tenants].map((tenant) =>
    createContext(platform, { tenant, actor: createSystemActor(actorName), traceId }),
  );
}
