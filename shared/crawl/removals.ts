import type { Page, Paging } from '../../schemas/common.ts';
import type { HeldRemoval } from '../../schemas/crawl.ts';
import type { OperationStarted } from '../../schemas/operations.ts';
import { loadCatalog } from '../catalog/entity-index.ts';
import type { Repository } from '../core/repository.ts';
import { startOperation } from '../operations/progress.ts';
import { audit } from '../platform/audit.ts';
import { getIsoNow } from '../platform/clock.ts';
import type { Context } from '../platform/context.ts';
import { deriveUuid, isSameValue } from '../platform/digest.ts';
import { notFound } from '../platform/errors.ts';
import { requireGitHubSettings } from '../platform/github/settings.ts';
import { crawlLimits } from '../platform/limits/crawl.ts';
import { DAY } from '../platform/limits/units.ts';
import { mapPage, toPage } from '../platform/paging.ts';
import { defineCollection } from '../platform/store/collection.ts';
import { requestCrawl, requestListing } from './requests.ts';

interface RemovalHold extends HeldRemoval {
  /** Set when it is one repository's crawl that would remove them, and not an organization's listing. */
  repository?: Pick<Repository, 'id' | 'node_id' | 'full_name'>;
}

const holds = defineCollection<RemovalHold>()({ name: 'held_removals' });

/** How many entities one operation has been allowed to remove so far, by scope. */
const removalCounts = defineCollection<{ scopes: Record<string, number>; at: number }>()({
  name: 'removal_counts',
  expiresAt: ({ at }) => at + DAY,
});

const sum = (counts: number[]) => counts.reduce((total, count) => total + count, 0);

export const describeRemovalLimit = (ctx: Context, what: string): string =>
  `${what}, which takes this crawl past ${requireGitHubSettings(ctx).crawl.max_removal_percent}% of the catalog (github.crawl.max_removal_percent)`;

/** Whether a scope may lose so many entities. If so, they count toward the operation's limit across scopes. */
export async function reserveRemovals(
  ctx: Context,
  scope: string,
  entities: number,
  operation?: string,
): Promise<boolean> {
  const percent = requireGitHubSettings(ctx).crawl.max_removal_percent;
  if (percent >= 100 || (!operation && entities <= crawlLimits.unguardedRemovals)) return true;
  const { size } = await loadCatalog(ctx);
  const isWithinShare = (earlier: number) =>
    earlier + entities <= Math.max(crawlLimits.unguardedRemovals, ((size + earlier) * percent) / 100);
  if (!operation) return isWithinShare(0);
  return ctx.store.transaction(async (tx) => {
    const scopes = (await tx.get(removalCounts, operation))?.scopes ?? {};
    if (!isWithinShare(sum(Object.values({ ...scopes, [scope]: 0 })))) return false;
    tx.put(removalCounts, operation, { scopes: { ...scopes, [scope]: entities }, at: ctx.clock.now() });
    return true;
  });
}

/** Sets or ends a scope's held removal, and returns the one that it had. */
export async function setRemovalHold(
  ctx: Context,
  scope: string,
  hold: Omit<RemovalHold, 'id' | 'held_at'> | null,
) {
  const id = deriveUuid('held-removal', scope);
  const before = await ctx.store.get(holds, id);
  const after = hold ? { ...hold, id, held_at: before?.held_at ?? getIsoNow(ctx.clock) } : undefined;
  if (isSameValue(before, after)) return before;
  if (after) {
    ctx.log.warn({ source: after.source, entities: after.entities }, 'A removal waits for an admin');
    await ctx.store.put(holds, id, after);
  } else await ctx.store.delete(holds, id);
  return before;
}

async function loadHolds(ctx: Context): Promise<RemovalHold[]> {
  const all: RemovalHold[] = [];
  for await (const hold of ctx.store.scan(holds)) all.push(hold);
  return all;
}

/** By the id of each repository that a held removal concerns. */
export const loadHoldReasons = async (ctx: Context): Promise<Map<number, string>> =>
  new Map(
    (await loadHolds(ctx)).flatMap(({ repositories, reason }) => repositories.map(({ id }) => [id, reason])),
  );

export async function listHeldRemovals(ctx: Context, paging: Paging): Promise<Page<HeldRemoval>> {
  const all = (await loadHolds(ctx)).sort(
    (a, b) => b.entities - a.entities || a.source.localeCompare(b.source),
  );
  return mapPage(toPage(all, paging), (hold) => ({ ...hold, repository: undefined }));
}

/** GitHub is asked once more, so that whatever has come back in the meantime stays. */
export function approveRemoval(ctx: Context, id: string): Promise<OperationStarted> {
  return ctx.store.transaction(async (tx) => {
    const hold = await tx.get(holds, id);
    if (!hold) throw notFound(`Held removal ${id}`);
    const { repository, source, entities, reason } = hold;
    const operation = startOperation(ctx, tx, 'crawl');
    const approved = hold.repositories.map((each) => each.id);
    if (repository)
      requestCrawl(ctx, tx, repository, { operations: [operation], allowed_removals: entities });
    else requestListing(ctx, tx, source, operation, approved);
    tx.delete(holds, id);
    const before = { reason, entities, repositories: approved.length };
    audit(ctx, tx, { action: 'removal.approved', id, name: source, before });
    return { message: 'Removal approved', operation_id: operation };
  });
}
