import { randomUUID } from 'node:crypto';
import type { Config } from '../../schemas/config/index.ts';
import type { Actor } from './actor.ts';
import type { Clock } from './clock.ts';
import { toTenantConfig } from './config/tenant-config.ts';
import type { Feature } from './feature.ts';
import type { Logger } from './log.ts';
import { getStore, memoize, type Platform } from './platform.ts';
import type { Queue } from './queue/queue.ts';
import type { Secrets } from './secrets/secrets.ts';
import type { Store } from './store/store.ts';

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
