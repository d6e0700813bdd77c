// Stars and recently viewed entities. They are one person's own notes, so the audit log leaves them out.

import type { EntitySummary } from '../../schemas/catalog-api.ts';
import type { Context } from '../platform/context.ts';
import { conflict } from '../platform/errors.ts';
import { catalogLimits } from '../platform/limits/catalog.ts';
import { defineCollection } from '../platform/store/collection.ts';
import { loadCatalog, toEntitySummary } from './entity-index.ts';
import { loadRowById } from './lookup.ts';

/** Entity ids, newest first. */
interface Bookmarks {
  stars: string[];
  recent: string[];
}
type BookmarkList = keyof Bookmarks;

const bookmarks = defineCollection<Bookmarks>()({ name: 'bookmarks' });

const getHolderId = ({ actor }: Context) => actor.userId ?? `key:${actor.id}`;

function updateBookmarks(
  ctx: Context,
  list: BookmarkList,
  revise: (ids: string[]) => string[],
): Promise<void> {
  return ctx.store.transaction(async (tx) => {
    const before = (await tx.get(bookmarks, getHolderId(ctx))) ?? { stars: [], recent: [] };
    const ids = revise(before[list]);
    if (ids.join() !== before[list].join()) tx.put(bookmarks, getHolderId(ctx), { ...before, [list]: ids });
  });
}

export async function listBookmarks(ctx: Context, list: BookmarkList): Promise<EntitySummary[]> {
  const [catalog, stored] = await Promise.all([loadCatalog(ctx), ctx.store.get(bookmarks, getHolderId(ctx))]);
  return (stored?.[list] ?? []).flatMap((id) => catalog.byId(id) ?? []).map(toEntitySummary);
}

export async function starEntity(ctx: Context, entityId: string): Promise<void> {
  const [{ entity }, catalog] = await Promise.all([loadRowById(ctx, entityId), loadCatalog(ctx)]);
  await updateBookmarks(ctx, 'stars', (ids) => {
    if (ids.includes(entity.id)) return ids;
    const kept = ids.length < catalogLimits.stars ? ids : ids.filter((id) => catalog.byId(id));
    if (kept.length >= catalogLimits.stars)
      throw conflict(`You have ${catalogLimits.stars} stars; remove one first`);
    return [entity.id, ...kept];
  });
}

export const unstarEntity = (ctx: Context, entityId: string): Promise<void> =>
  updateBookmarks(ctx, 'stars', (ids) => ids.filter((id) => id !== entityId.toLowerCase()));

export async function recordEntityView(ctx: Context, entityId: string): Promise<void> {
  const { entity } = await loadRowById(ctx, entityId);
  await updateBookmarks(ctx, 'recent', (ids) =>
    [...new Set([entity.id, ...ids])].slice(0, catalogLimits.recentlyViewed),
  );
}
