import { loadCatalog } from '../../../catalog/entity-index.ts';
import { loadChangeCheck, loadOwnership } from '../../../catalog/ownership.ts';
import { can } from '../../../platform/actor.ts';
import type { Context } from '../../../platform/context.ts';
import type { WrittenDoc } from '../../record.ts';

type TopPage = Pick<WrittenDoc, 'entity_id' | 'owner_ref' | 'created_by'>;

/** Given a tree's top page, returns the reason to deny the caller a change, or undefined to allow it. */
export type DocEditCheck = (top: TopPage) => string | undefined;

export const getAuthorId = ({ actor }: Context): string => actor.userId ?? actor.id;

/** Pages belong to their entity's owners; with no entity, to their own owner; with neither, to their author. */
export async function loadEditCheck(ctx: Context): Promise<DocEditCheck> {
  if (!can(ctx.actor, 'docs:write')) return () => 'You lack the permission docs:write';
  if (can(ctx.actor, 'entity:manage')) return () => undefined;
  const [catalog, mayChange, ownership] = await Promise.all([
    loadCatalog(ctx),
    loadChangeCheck(ctx),
    loadOwnership(ctx),
  ]);
  const describeDenial = (who: string) => `Only ${who} or a platform engineer can change these pages`;
  return ({ entity_id, owner_ref, created_by }) => {
    const row = catalog.byId(entity_id ?? '');
    if (row) return mayChange(row) ? undefined : describeDenial(`the owners of ${row.entity.name}`);
    if (owner_ref) return ownership.owns(owner_ref) ? undefined : describeDenial(owner_ref);
    return created_by === getAuthorId(ctx) ? undefined : describeDenial('their author');
  };
}
