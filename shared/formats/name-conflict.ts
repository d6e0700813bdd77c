import type { EntityDraft } from '../../schemas/entity.ts';

type Described = Pick<EntityDraft, 'origin'>;

/**
 * Whether the format of two entities forbids them the same name, though our kinds tell them apart. A Shoehorn id is
 * unique across types, and a Backstage Component is one entity whatever its type.
 */
export function hasNameConflict({ origin: a }: Described, { origin: b }: Described): boolean {
  if (!a || a.format !== b?.format || a.format === 'portico') return false;
  return a.format === 'shoehorn' || a.kind === b.kind;
}
