import { LRUCache } from 'lru-cache';
import type { Context } from '../../platform/context.ts';
import type { AuthResult } from '../../platform/http/gate.ts';
import { accessLimits } from '../../platform/limits/access.ts';
import { DEFAULT_TENANT, memoize, type Platform } from '../../platform/platform.ts';
import type { Transaction } from '../../platform/store/transaction.ts';
import type { OrganizationRecord } from '../records.ts';

/** The API key or session token that a request carries. */
export interface Credential {
  secret: string;
  /** From `X-Organization-Id`. */
  organization: string | undefined;
  /** Reads an organization as freshly as the request needs. */
  loadOrganization: (tenant: string) => Promise<OrganizationRecord>;
}

/** What the store says of a credential. */
export interface ResolvedCaller {
  admission: AuthResult;
  /** The person's own tenant, where their logins are ended and their groups change. */
  home: string;
  expiresAt: number;
}

interface CacheEntry {
  admission: AuthResult;
  until: number;
  readAt: number;
  tenants: LastChange[];
}

/** When a tenant's access last changed. The clock is monotonic, to tell if a read began before the change. */
interface LastChange {
  at: number;
}
const createLastChange = (): LastChange => ({ at: 0 });
const createCache = () => new LRUCache<string, CacheEntry>({ max: accessLimits.cachedCallers });

/** Call in any transaction that may take access away, so that this instance acts on it at once. */
export function invalidateCallers(ctx: Context, tx: Transaction): void {
  tx.afterCommit(() => {
    ctx.memoize(createLastChange, createLastChange).at = performance.now();
  });
}

export function findCachedCaller(platform: Platform, key: string): AuthResult | undefined {
  const entry = memoize(platform, DEFAULT_TENANT, createCache, createCache).get(key);
  if (!entry || platform.clock.now() >= entry.until) return undefined;
  return entry.tenants.every(({ at }) => at < entry.readAt) ? entry.admission : undefined;
}

export async function loadCaller(
  platform: Platform,
  key: string,
  read: () => Promise<ResolvedCaller>,
): Promise<AuthResult> {
  const cache = memoize(platform, DEFAULT_TENANT, createCache, createCache);
  const readAt = performance.now();
  const staleAt = platform.clock.now() + accessLimits.callerCacheMs;
  try {
    const { admission: authResult, home, expiresAt } = await read();
    const tenants = [authResult.tenant, home].map((tenant) =>
      memoize(platform, tenant, createLastChange, createLastChange),
    );
    cache.set(key, { admission: authResult, until: Math.min(staleAt, expiresAt), readAt, tenants });
    return authResult;
  } catch (error) {
    cache.delete(key);
    throw error;
  }
}
