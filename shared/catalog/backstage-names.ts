import type { EntityDraft } from '../../schemas/entity.ts';
import { fold, formatReference, parseReference, type Identity } from '../core/reference.ts';
import { backstageKindOf, backstageReference } from '../formats/write.ts';
import type { Catalog } from './entity-index.ts';
import type { EntityRow } from './rows.ts';

/** What came from Backstage goes back as it was, and a guess gives way to anything described. */
const rankOf = ({ entity, origin }: EntityRow) =>
  origin?.format === 'backstage' ? 0 : entity.inferred ? 2 : 1;

const byEntitlement = (a: EntityRow, b: EntityRow) =>
  rankOf(a) - rankOf(b) || a.entity.created_at.localeCompare(b.entity.created_at);

/** Backstage has fewer kinds. Of the namesakes that it would take for one entity, all but one get their kind added. */
export function distinctIdentity(catalog: Catalog, { entity }: EntityRow): Identity {
  if (catalog.named(entity).length < 2) return entity;
  const { id, kind, namespace } = entity;
  const holdersOf = (name: string) =>
    catalog
      .named({ namespace, name })
      .filter((row) => backstageKindOf(row.entity.kind) === backstageKindOf(kind));
  let { name } = entity;
  const [keeper] = holdersOf(name).sort(byEntitlement);
  if (keeper && keeper.entity.id !== id) while (holdersOf(name).length > 0) name += `-${kind}`;
  return { kind, namespace, name };
}

export const renamed = (draft: EntityDraft, { name }: Identity): EntityDraft =>
  name === draft.name ? draft : { ...draft, name, title: draft.title ?? draft.name };

const inBackstage = (target: string) => fold(backstageReference(parseReference(target)));

/** A row's draft, with its name and references such that Backstage tells apart and connects what the catalog does. */
export function withBackstageNames(catalog: Catalog, row: EntityRow, draft: EntityDraft): EntityDraft {
  const relations = draft.relations?.map((relation) => {
    const found = catalog.resolve(relation.target, row);
    const target = found ? formatReference(distinctIdentity(catalog, found)) : relation.target;
    return inBackstage(target) === inBackstage(relation.target) ? relation : { ...relation, target };
  });
  return renamed({ ...draft, relations }, distinctIdentity(catalog, row));
}
