import type { EntityDraft } from '../../schemas/entity.ts';
import { foldCase, formatReference, parseReference, type FullEntityRef } from '../core/reference.ts';
import { toBackstageKind, toBackstageRef } from '../formats/write.ts';
import type { Catalog } from './entity-index.ts';
import type { EntityRow } from './rows.ts';

/** Who keeps a shared name: an entity from a Backstage file first, an inferred one last. */
const getNamePriority = ({ entity, origin }: EntityRow) =>
  origin?.format === 'backstage' ? 0 : entity.inferred ? 2 : 1;

const compareNamePriority = (a: EntityRow, b: EntityRow) =>
  getNamePriority(a) - getNamePriority(b) || a.entity.created_at.localeCompare(b.entity.created_at);

/** Backstage has fewer kinds, so two entities may collide there. All but one get their kind added to the name. */
export function getDistinctIdentity(catalog: Catalog, { entity }: EntityRow): FullEntityRef {
  if (catalog.listByName(entity).length < 2) return entity;
  const { id, kind, namespace } = entity;
  const listHolders = (name: string) =>
    catalog
      .listByName({ namespace, name })
      .filter((row) => toBackstageKind(row.entity.kind) === toBackstageKind(kind));
  let { name } = entity;
  const [keeper] = listHolders(name).sort(compareNamePriority);
  if (keeper && keeper.entity.id !== id) while (listHolders(name).length > 0) name += `-${kind}`;
  return { kind, namespace, name };
}

export const renameDraft = (draft: EntityDraft, { name }: FullEntityRef): EntityDraft =>
  name === draft.name ? draft : { ...draft, name, title: draft.title ?? draft.name };

const toBackstageKey = (target: string) => foldCase(toBackstageRef(parseReference(target)));

/** A row's draft, with its name and references such that Backstage tells apart and connects what the catalog does. */
export function withBackstageNames(catalog: Catalog, row: EntityRow, draft: EntityDraft): EntityDraft {
  const relations = draft.relations?.map((relation) => {
    const found = catalog.resolve(relation.target, row);
    const target = found ? formatReference(getDistinctIdentity(catalog, found)) : relation.target;
    return toBackstageKey(target) === toBackstageKey(relation.target) ? relation : { ...relation, target };
  });
  return renameDraft({ ...draft, relations }, getDistinctIdentity(catalog, row));
}
