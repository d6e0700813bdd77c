import type { EntityDraft } from '../../../schemas/entity.ts';
import { loadCatalog } from '../../catalog/entity-index.ts';
import type { EntityRow } from '../../catalog/rows.ts';
import { foldCase, parseOwner, parseReference, toEntityKey, type EntityRef } from '../../core/reference.ts';
import { toBackstageKind } from '../../formats/write.ts';
import { loadImpact } from '../../impact/impact.ts';
import type { Context } from '../../platform/context.ts';

export interface DraftInFile {
  path: string;
  draft: EntityDraft;
}

export interface BreakingRemoval extends DraftInFile {
  /** Those whose references to it would dangle. */
  referrers: EntityRow[];
  /** How many entities depend on it, directly or not. */
  affected: number;
}

const toName = ({ namespace, name }: EntityRef) => foldCase(`${namespace}/${name}`);
/** Equal for kinds of one family: references to a service still resolve if it becomes a website. */
const toFamilyKey = (draft: EntityDraft) => `${toBackstageKind(draft.kind)}:${toName(draft)}`;

const refersTo = ({ relations = [], owner_ref }: EntityDraft, target: EntityDraft) =>
  relations.some((relation) => toName(parseReference(relation.target)) === toName(target)) ||
  (owner_ref !== undefined && toEntityKey(parseOwner(owner_ref)) === toEntityKey(target));

/** The entities in `before` and not in `after` to which something would still refer. */
export async function loadBreakingRemovals(
  ctx: Context,
  before: DraftInFile[],
  after: EntityDraft[],
): Promise<BreakingRemoval[]> {
  const catalog = await loadCatalog(ctx);
  const edited = new Map(after.map((draft) => [toEntityKey(draft), draft]));
  const remaining = new Set(after.map(toFamilyKey));
  const gone = before.filter(({ draft }) => !remaining.has(toFamilyKey(draft)));
  const goneKeys = new Set(gone.map(({ draft }) => toEntityKey(draft)));

  const removals: BreakingRemoval[] = [];
  for (const { path, draft } of gone) {
    const row = catalog.byKey(toEntityKey(draft));
    if (!row) continue;
    const referrers = [...new Set(catalog.incoming(row).map(({ from }) => from))].filter(({ entity }) => {
      const next = edited.get(toEntityKey(entity));
      return next ? refersTo(next, draft) : !goneKeys.has(toEntityKey(entity));
    });
    if (referrers.length > 0)
      removals.push({ path, draft, referrers, affected: (await loadImpact(ctx, row.entity.id)).total });
  }
  return removals;
}
