// An instance caches a tenant's organization until the tenant's change total rises. Lists and lookups read that total
// anyway, so the cache saves them one read.

import type { Context } from '../../platform/context.ts';
import { loadChangeTotal, raiseChangeTotal } from '../../platform/replica/freshness.ts';
import type { Transaction } from '../../platform/store/transaction.ts';
import { organizations, readOrganization, type OrganizationRecord } from '../records.ts';
import { invalidateCallers } from './caller-cache.ts';

interface CachedOrganization {
  total?: number;
  organization?: OrganizationRecord;
}

/** Shows this instance's changes at once, and those of other instances within a second. */
export async function loadCachedOrganization(ctx: Context): Promise<OrganizationRecord> {
  const total = await loadChangeTotal(ctx);
  const kept = ctx.memoize<CachedOrganization>(loadCachedOrganization, () => ({}));
  if (kept.organization && kept.total === total) return kept.organization;
  const organization = await readOrganization(ctx.store, ctx.tenant);
  Object.assign(kept, { total, organization });
  return organization;
}

export function invalidateOrganization(ctx: Context, tx: Transaction): void {
  raiseChangeTotal(ctx, tx, 'organization');
  invalidateCallers(ctx, tx);
}

export function saveOrganization(ctx: Context, tx: Transaction, organization: OrganizationRecord): void {
  tx.put(organizations, ctx.tenant, organization);
  invalidateOrganization(ctx, tx);
}
