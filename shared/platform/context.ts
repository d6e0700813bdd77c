import { randomUUID } from 'node:crypto';
import type { Config } from '../../schemas/config/index.ts';
import { createSystemActor, type Actor } from './actor.ts';
import type { Clock } from './clock.ts';
import { getTenantDefaults } from './config/load.ts';
import type { Feature } from './feature.ts';
import type { Logger } from './log.ts';
import { DEFAULT_TENANT, getStore, memoize, type Platform } from './platform.ts';
import type { Queue } from './queue/queue.ts';
import type { Secrets } from './secrets/secrets.ts';
import type { Store } from './store/store.ts';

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

/** The configuration as one tenant sees it. No other tenant inherits the default tenant's credentials. */
function toTenantConfig(config: Config, tenant: string): Config {
  const own = Object.hasOwn(config.tenants, tenant) ? config.tenants[tenant] : undefined;
  if (tenant === DEFAULT_TENANT) return { ...config, tenants: {} };
  const { github, directory, gitops, forge, docs, lookup } = own ?? getTenantDefaults();
  return { ...config, github, directory, gitops, forge, docs, lookup, tenants: {} };
}

/** All that a feature gets for one request or job. Everything in it is scoped to one tenant. */
export interface Context {
  tenant: string;
  actor: Actor;
  store: Store;
  config: Config;
  features: readonly Feature[];
  secrets: Secrets;
  /** Features call `enqueue`, which publishes here after the commit. */
  queue: Queue;
  clock: Clock;
  log: Logger;
  requestId: string | null;
  traceId: string;
  /** A value kept in this instance's memory for this tenant, such as a cache or a client. */
  memoize<T>(key: unknown, create: () => T): T;
}

export interface ContextOptions {
  tenant: string;
  actor: Actor;
  requestId?: string;
  traceId?: string;
}

export const createTraceId = (): string => randomUUID().replaceAll('-', '');

export const getTraceFields = ({ projectId }: Platform, traceId: string): Record<string, string> =>
  projectId
    ? { trace_id: traceId, 'logging.googleapis.com/trace': `projects/${projectId}/traces/${traceId}` }
    : { trace_id: traceId };

export function createContext(platform: Platform, origin: ContextOptions): Context {
  const { tenant, actor, requestId, traceId = createTraceId() } = origin;
  return {
    tenant,
    actor,
    store: getStore(platform, tenant),
    config: memoize(platform, tenant, toTenantConfig, () => toTenantConfig(platform.config, tenant)),
    features: platform.features,
    secrets: platform.secrets,
    queue: platform.queue,
    clock: platform.clock,
    log: platform.log.child({ tenant, request_id: requestId, ...getTraceFields(platform, traceId) }),
    requestId: requestId ?? null,
    traceId,
    memoize: (key, create) => memoize(platform, tenant, key, create),
  };
}
