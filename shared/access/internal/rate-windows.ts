// Counts requests in fixed windows, in memory or in the store.

import { randomInt } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { sha256 } from '../../platform/digest.ts';
import { MINUTE } from '../../platform/limits/units.ts';
import { DEFAULT_TENANT, getStore, memoize, type Platform } from '../../platform/platform.ts';
import { defineCollection } from '../../platform/store/collection.ts';

export interface RateAllowance {
  /** Its key under `rate_limits`. */
  setting: string;
  limit: number;
  windowMs: number;
}

/** What is left of an allowance once a request is counted. */
export interface RateCount {
  allowance: RateAllowance;
  /** Negative when the request was one too many. */
  remaining: number;
  endsAt: number;
}

interface Window {
  count: number;
  ends_at: number;
}

const rateWindows = defineCollection<Window>()({
  name: 'rate_windows',
  global: true,
  expiresAt: ({ ends_at }) => ends_at,
});

// Firestore sustains about one write a second to a document, so a large allowance is split among several.
const REQUESTS_PER_SHARD_MINUTE = 60;
const MAX_SHARDS = 32;

/** A cache for each setting, so that made-up addresses push no other kind of count out. */
const createCaches = () => new Map<string, LRUCache<string, Window>>();

export function countOnInstance(platform: Platform, allowance: RateAllowance, caller: string): RateCount {
  const { setting, limit, windowMs } = allowance;
  const caches = memoize(platform, DEFAULT_TENANT, createCaches, createCaches);
  let windows = caches.get(setting);
  if (!windows) caches.set(setting, (windows = new LRUCache({ maxSize: 20_000, sizeCalculation: () => 1 })));
  const now = platform.clock.now();
  let window = windows.get(caller);
  if (!window || window.ends_at <= now) windows.set(caller, (window = { count: 0, ends_at: now + windowMs }));
  return { allowance, remaining: limit - ++window.count, endsAt: window.ends_at };
}

/** Over all instances. A refusal is exact, while `remaining` knows only the shards that were read. */
export function countInStore(
  platform: Platform,
  allowance: RateAllowance,
  caller: string,
): Promise<RateCount> {
  const { setting, limit, windowMs } = allowance;
  const perMinute = (limit * MINUTE) / windowMs;
  const shards = Math.min(MAX_SHARDS, Math.max(1, Math.floor(perMinute / REQUESTS_PER_SHARD_MINUTE)));
  const first = randomInt(shards);
  const now = platform.clock.now();
  return getStore(platform, DEFAULT_TENANT).transaction(async (tx) => {
    let [used, endsAt] = [1, Infinity];
    for (let step = 0; step < shards; step++) {
      const shard = (first + step) % shards;
      const id = sha256(`${setting} ${caller} ${shard}`);
      const window = (await tx.get(rateWindows, id)) ?? { count: 0, ends_at: now + windowMs };
      used += window.count;
      endsAt = Math.min(endsAt, window.ends_at);
      if (window.count < Math.ceil((limit - shard) / shards)) {
        tx.put(rateWindows, id, { ...window, count: window.count + 1 });
        return { allowance, remaining: Math.max(0, limit - used), endsAt };
      }
    }
    return { allowance, remaining: -1, endsAt };
  });
}
