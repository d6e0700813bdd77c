import { PorticoError } from '../errors.ts';
import { DEFAULT_TENANT, getStore, type Platform } from '../platform.ts';
import { defineCollection } from './collection.ts';

/** Takes stored data from one format to the next. It may be interrupted or run twice at once. */
export type Migration = (platform: Platform) => Promise<void>;

/** The first takes format 1 to 2, and so on. Adding one raises the current format. */
const MIGRATIONS: Migration[] = [];

export const storageFormat = defineCollection<{ version: number }>()({
  name: 'storage_format',
  global: true,
});

/** Stamps an empty store, migrates an older one, and refuses a newer one without altering it. */
export async function prepareStorage(platform: Platform, migrations = MIGRATIONS): Promise<void> {
  const current = migrations.length + 1;
  const store = getStore(platform, DEFAULT_TENANT);
  const stamp = (version: number) =>
    store.transaction(async (tx) => {
      const found = await tx.get(storageFormat, 'current');
      if (!found || found.version < version) tx.put(storageFormat, 'current', { version });
    });

  const found = (await store.get(storageFormat, 'current'))?.version;
  if (found === undefined) return stamp(current);
  if (found > current) {
    throw new PorticoError(
      503,
      'STORAGE_TOO_NEW',
      `The stored data has format ${found}, and this version of Portico reads up to ${current}. Upgrade Portico; the data was not changed.`,
    );
  }
  for (const [done, migrate] of migrations.slice(found - 1).entries()) {
    await migrate(platform);
    await stamp(found + done + 1);
  }
}

const prepared = new WeakMap<Platform, Promise<void>>();

/** `prepareStorage`, once for each instance unless it fails. */
export function ensureStorageReady(platform: Platform): Promise<void> {
  let ready = prepared.get(platform);
  if (!ready) {
    prepared.set(platform, (ready = prepareStorage(platform)));
    ready.catch(() => prepared.delete(platform));
  }
  return ready;
}
