import { catalogOf } from '../../catalog/entity-index.ts';
import { changeCheckOf, ownershipOf } from '../../catalog/ownership.ts';
import { can } from '../../platform/actor.ts';
import type { Context } from '../../platform/context.ts';
import type { WrittenDoc } from '../record.ts';

type Top = Pick<WrittenDoc, 'entity_id' | 'owner_ref' | 'created_by'>;

/** Given the top page of a tree, tells why the caller may not change that tree, or undefined if they may. */
export type Objection = (top: Top) => string | undefined;

export const authorOf = ({ actor }: Context): string => actor.userId ?? actor.id;

/** Pages belong to their entity's owners; with no entity, to their own owner; with neither, to their author. */
export async function objectionOf(ctx: Context): Promise<Objection> {
  if (!can(ctx.actor, 'docs:write')) return () => 'You lack the permission docs:write';
  if (can(ctx.actor, 'entity:manage')) return () => undefined;
  const [catalog, mayChange, ownership] = await Promise.all([
    catalogOf(ctx),
    changeCheckOf(ctx),
    ownershipOf(ctx),
  ]);
  const only = (who: string) => `Only ${who} or a platform engineer can change these pages`;
  return ({ entity_id, owner_ref, created_by }) => {
    const row = catalog.byId(entity_id ?? '');
    if (row) return mayChange(row) ? undefined : only(`the owners of ${row.entity.name}`);
    if (owner_ref) return ownership.owns(owner_ref) ? undefined : only(owner_ref);
    return created_by === authorOf(ctx) ? undefined : only('their author');
  };
}
