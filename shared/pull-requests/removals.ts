import type { EntityDraft } from '../../schemas/entity.ts';
import { catalogOf } from '../catalog/entity-index.ts';
import type { EntityRow } from '../catalog/rows.ts';
import { fold, keyOf, parseOwner, parseReference, type Reference } from '../core/reference.ts';
import { backstageKindOf } from '../formats/write.ts';
import { impactOf } from '../impact/impact.ts';
import type { Context } from '../platform/context.ts';

export interface Described {
  path: string;
  draft: EntityDraft;
}

export interface Removal extends Described {
  /** Those whose references to it would dangle. */
  referrers: EntityRow[];
  /** How many depend on it at any remove. */
  affected: number;
}

const nameOf = ({ namespace, name }: Reference) => fold(`${namespace}/${name}`);
/** A service that becomes a website is still what references to it mean. */
const familyOf = (draft: EntityDraft) => `${backstageKindOf(draft.kind)}:${nameOf(draft)}`;

const refersTo = ({ relations = [], owner_ref }: EntityDraft, target: EntityDraft) =>
  relations.some((relation) => nameOf(parseReference(relation.target)) === nameOf(target)) ||
  (owner_ref !== undefined && keyOf(parseOwner(owner_ref)) === keyOf(target));

/** The entities in `before` and not in `after` to which something would still refer. */
export async function breakingRemovals(
  ctx: Context,
  before: Described[],
  after: EntityDraft[],
): Promise<Removal[]> {
  const catalog = await catalogOf(ctx);
  const edited = new Map(after.map((draft) => [keyOf(draft), draft]));
  const remaining = new Set(after.map(familyOf));
  const gone = before.filter(({ draft }) => !remaining.has(familyOf(draft)));
  const goneKeys = new Set(gone.map(({ draft }) => keyOf(draft)));

  const removals: Removal[] = [];
  for (const { path, draft } of gone) {
    const row = catalog.byKey(keyOf(draft));
    if (!row) continue;
    const referrers = [...new Set(catalog.incoming(row).map(({ from }) => from))].filter(({ entity }) => {
      const next = edited.get(keyOf(entity));
      return next ? refersTo(next, draft) : !goneKeys.has(keyOf(entity));
    });
    if (referrers.length > 0)
      removals.push({ path, draft, referrers, affected: (await impactOf(ctx, row.entity.id)).total });
  }
  return removals;
}
