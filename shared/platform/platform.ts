import type { Config } from '../../schemas/config/index.ts';
import { systemClock, type Clock } from './clock.ts';
import type { Feature } from './feature.ts';
import type { Logger } from './log.ts';
import type { Queue } from './queue/queue.ts';
import { Secrets, type SecretSource } from './secrets/secrets.ts';
import type { StoreDriver } from './store/driver.ts';
import { StoreUsage } from './store/reader.ts';
import { Store } from './store/store.ts';

export const DEFAULT_TENANT = 'default';

/** One running instance: its store, queue and secrets, its configuration, and what it keeps in memory. */
export interface Platform {
  config: Config;
  features: readonly Feature[];
  driver: StoreDriver;
  queue: Queue;
  secrets: Secrets;
  log: Logger;
  clock: Clock;
  usage: StoreUsage;
  /** Set on Google Cloud, where it links log lines to their traces. */
  projectId?: string;
  memory: Map<string, Map<unknown, unknown>>;
}

interface Parts extends Pick<Platform, 'config' | 'features' | 'driver' | 'queue' | 'log' | 'projectId'> {
  secretSource: SecretSource;
  clock?: Clock;
}

export function createPlatform({ secretSource, clock = systemClock, ...parts }: Parts): Platform {
  const secrets = new Secrets(secretSource, parts.config.secrets.default_name, clock);
  return { ...parts, clock, secrets, usage: new StoreUsage(), memory: new Map() };
}

export const getStore = ({ driver, clock, usage }: Platform, tenant: string): Store =>
  new Store(driver, { tenant, clock, usage });

/** The value that this instance keeps under `key` for `tenant`, made on first use. */
export function memoize<T>(platform: Platform, tenant: string, key: unknown, create: () => T): T {
  let kept = platform.memory.get(tenant);
  if (!kept) platform.memory.set(tenant, (kept = new Map()));
  if (!kept.has(key)) kept.set(key, create());
  return kept.get(key) as T;
}
