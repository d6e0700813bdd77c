import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import * as features from '../../functions/features.ts';
import { loadRoutes } from '../../functions/registry.ts';
import { SCHEDULES, type HttpFunction } from '../../functions/table.ts';
import { loadWork } from '../../functions/workers.ts';
import type { Config } from '../../schemas/config/index.ts';
import { gate } from '../../shared/access/gate.ts';
import { systemClock, type Clock } from '../../shared/platform/clock.ts';
import { createApi, type ApiHandler, type ApiOptions } from '../../shared/platform/http/api.ts';
import { resumeInterruptedJobs } from '../../shared/platform/jobs/sweep.ts';
import { handleMessage } from '../../shared/platform/jobs/worker.ts';
import { LocalDatabase } from '../../shared/platform/local/database.ts';
import type { HttpListener } from '../../shared/platform/local/listen.ts';
import { PACKAGE_ROOT } from '../../shared/platform/local/package-root.ts';
import { SqliteDriver } from '../../shared/platform/local/sqlite-driver.ts';
import { SqliteQueue } from '../../shared/platform/local/sqlite-queue.ts';
import type { Logger } from '../../shared/platform/log.ts';
import { createPlatform, type Platform } from '../../shared/platform/platform.ts';
import type { SecretSource } from '../../shared/platform/secrets/secrets.ts';
import { ensureStorageReady } from '../../shared/platform/store/format.ts';
import { createHosting } from './hosting.ts';
import { withPlugins } from './plugins.ts';

export interface LocalHostOptions {
  listener: HttpListener;
  dataDir: string;
  config: Config;
  secretSource: SecretSource;
  log: Logger;
  clock?: Clock;
  webDir?: string;
  /** Takes the client's address from `X-Forwarded-For`. */
  trustProxy?: boolean;
  /** False leaves it to the caller to fire schedules. */
  schedules?: boolean;
  /** Lets a test wrap the platform's store, queue or clock, for example to inject faults. */
  wrap?: (platform: Platform) => Platform;
  inspect?: ApiOptions['inspect'];
}

export interface LocalHost {
  platform: Platform;
  queue: SqliteQueue;
  /** Fires a schedule now. */
  fire(schedule: string): void;
  close(): Promise<void>;
}

/** Every function in one process, on one SQLite file. */
export async function startLocalHost(options: LocalHostOptions): Promise<LocalHost> {
  const { listener, dataDir, config, secretSource, log, clock = systemClock, inspect } = options;
  mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  const database = new LocalDatabase(join(dataDir, 'portico.db'));
  const queue = new SqliteQueue(database, clock, log);
  const bare = createPlatform({
    features: Object.values(features),
    config,
    driver: new SqliteDriver(database),
    queue,
    secretSource,
    log,
    clock,
  });
  const platform = options.wrap?.(bare) ?? bare;
  try {
    await ensureStorageReady(platform);
    await resumeInterruptedJobs(platform);
  } catch (error) {
    database.close();
    throw error;
  }

  const apis: Partial<Record<HttpFunction, Promise<ApiHandler>>> = {};
  const loadApi = (name: HttpFunction) =>
    (apis[name] ??= loadRoutes[name]().then((routes) => createApi({ platform, routes, gate, inspect })));
  const { webDir = join(PACKAGE_ROOT, 'dist/web'), trustProxy } = options;
  listener.answerWith(await withPlugins(platform, createHosting({ loadApi, webDir, trustProxy })));
  queue.start(
    async (topic, message) => handleMessage(platform, await loadWork[topic](platform.features), message),
    options.schedules === false ? [] : SCHEDULES,
  );

  return {
    platform,
    queue,
    fire(name) {
      const schedule = SCHEDULES.find((each) => each.name === name);
      if (!schedule) throw new Error(`There is no schedule named ${name}`);
      queue.fire(schedule);
    },
    async close() {
      await Promise.all([listener.close(), queue.close()]);
      await bare.driver.close();
    },
  };
}
