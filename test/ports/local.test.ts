import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { systemClock } from '../../shared/platform/clock.ts';
import { LocalDatabase } from '../../shared/platform/local/database.ts';
import { createLocalSecrets } from '../../shared/platform/local/local-secrets.ts';
import { SqliteDriver } from '../../shared/platform/local/sqlite-driver.ts';
import { SqliteQueue } from '../../shared/platform/local/sqlite-queue.ts';
import { capturedLog, scratchDir } from '../support/basics.ts';
import { queueContract } from './queue-contract.ts';
import { secretsContract } from './secrets-contract.ts';
import { storeContract } from './store-contract.ts';

const open = (dir = scratchDir()) => new LocalDatabase(join(dir, 'test.db'));
const queueOn = (database) => new SqliteQueue(database, systemClock, capturedLog().log);

describe('the SQLite store', () => {
  storeContract(new SqliteDriver(open()));

  it('purges what has expired, and nothing else', async () => {
    const driver = new SqliteDriver(open());
    const location = { tenant: null, collection: 'things' };
    const records = [100, 300, undefined].map((expiresAt) => ({
      id: `${expiresAt}`,
      fields: {},
      body: '1',
      expiresAt,
    }));
    await driver.transact(async () => records.map((record) => ({ location, id: record.id, record })));
    await driver.purgeExpired(200);
    expect(await driver.query(location, { equal: {}, limit: 9 })).toEqual(records.slice(1));
    await driver.close();
  });
});

describe('the SQLite queue', () => {
  queueContract(async (consumer) => {
    const queue = queueOn(open());
    queue.start(consumer);
    return queue;
  });

  it('keeps its messages across a restart', async () => {
    const dir = scratchDir();
    const first = open(dir);
    await queueOn(first).publish('sync', { job: 'kept' });
    first.close();
    const [queue, received] = [queueOn(open(dir)), []];
    queue.start(async (_, message) => void received.push(message));
    await expect.poll(() => received).toEqual([{ job: 'kept' }]);
    await queue.close();
  });
});

describe('secrets in files', () => {
  secretsContract(async () => {
    const dir = scratchDir();
    return {
      source: createLocalSecrets(dir, {}),
      set: (name, value) => writeFileSync(join(dir, name), value),
    };
  });
});

describe('secrets in the environment', () => {
  secretsContract(async () => {
    const env = {};
    const set = (name, value) => (env[`PORTICO_SECRET_${name.toUpperCase().replace('-', '_')}`] = value);
    return { source: createLocalSecrets(scratchDir(), env), set };
  });
});
