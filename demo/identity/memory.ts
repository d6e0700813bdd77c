import { LRUCache } from 'lru-cache';
import type { Adapter, AdapterPayload } from 'oidc-provider';

/** Where the provider keeps one kind of its records, until the demo stops. */
export function createMemoryAdapter(): Adapter {
  const records = new LRUCache<string, AdapterPayload>({ max: 20_000 });
  const done = Promise.resolve(undefined);
  return {
    upsert(id, payload) {
      records.set(id, payload);
      return done;
    },
    find: (id) => Promise.resolve(records.get(id)),
    findByUid: (uid) => Promise.resolve(records.find((payload) => payload.uid === uid)),
    findByUserCode: () => done,
    consume(id) {
      const payload = records.get(id);
      if (payload) payload.consumed = Math.floor(Date.now() / 1000);
      return done;
    },
    destroy(id) {
      records.delete(id);
      return done;
    },
    revokeByGrantId(grantId) {
      for (const [id, payload] of [...records]) if (payload.grantId === grantId) records.delete(id);
      return done;
    },
  };
}
