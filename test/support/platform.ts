import { join } from 'node:path';
import * as features from '../../functions/features.ts';
import { createSystemActor } from '../../shared/platform/actor.ts';
import { parseConfig } from '../../shared/platform/config/load.ts';
import { createContext } from '../../shared/platform/context.ts';
import { handleMessage } from '../../shared/platform/jobs/worker.ts';
import { LocalDatabase } from '../../shared/platform/local/database.ts';
import { createLocalSecrets } from '../../shared/platform/local/local-secrets.ts';
import { SqliteDriver } from '../../shared/platform/local/sqlite-driver.ts';
import { createPlatform } from '../../shared/platform/platform.ts';
import { capturedLog, movableClock, scratchDir } from './basics.ts';

/** Instances that share one real store, with a queue whose messages the test delivers, repeats or drops by hand. */
export function handDrivenPlatform() {
  const dir = scratchDir();
  const driver = new SqliteDriver(new LocalDatabase(join(dir, 'test.db')));
  const clock = movableClock();
  const messages = [];
  const queue = {
    publish: async (topic, message, at = 0) => void messages.push({ topic, message, at }),
    close: async () => undefined,
  };
  const config = parseConfig({ public_url: 'http://127.0.0.1' });
  function instance(tenant = 'default') {
    const platform = createPlatform({
      features: Object.values(features),
      config,
      driver,
      queue,
      clock,
      log: capturedLog().log,
      secretSource: createLocalSecrets(dir),
    });
    return { platform, ctx: createContext(platform, { tenant, actor: createSystemActor('test') }) };
  }
  const { platform, ctx } = instance();
  return {
    platform,
    ctx,
    instance,
    clock,
    queue,
    messages,
    /** Delivers every message, moving the clock to each delayed one, until none is left. */
    async drain(...handlers) {
      while (messages.length > 0) {
        const { message, at } = messages.shift();
        clock.advance(Math.max(0, at - clock.now()));
        await handleMessage(platform, [{ handlers }], message);
      }
    },
    close: () => driver.close(),
  };
}
