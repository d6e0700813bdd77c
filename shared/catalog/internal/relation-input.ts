import type { RelationInput } from '../../../schemas/catalog-api.ts';
import type { DeclaredRelation } from '../../../schemas/entity.ts';
import { formatReference, parseReference } from '../../core/reference.ts';
import type { Context } from '../../platform/context.ts';
import { invalidField } from '../../platform/errors.ts';
import { loadCatalog } from '../entity-index.ts';
import { loadLiveRecord } from '../record.ts';
import { toEntityRow } from '../rows.ts';

export interface DeclaredRelations {
  relations: DeclaredRelation[];
  /** The targets that were given by id. */
  pinned: string[];
}

/** Turns the API's relations into references. A target given by id must exist. */
export async function declareRelations(
  ctx: Context,
  inputs: readonly RelationInput[],
): Promise<DeclaredRelations> {
  const relations = new Map<string, DeclaredRelation>();
  const pinned = new Set<string>();
  for (const [at, { target_entity_id: id, target_ref: ref, ...rest }] of inputs.entries()) {
    const field = `relations[${at}].target_entity_id`;
    let target = ref && formatReference(parseReference(ref));
    if (id) {
      const record = (await loadCatalog(ctx)).byId(id.toLowerCase()) ?? (await loadLiveRecord(ctx.store, id));
      if (!record) throw invalidField(field, `names no entity: ${id}`);
      target = formatReference(('entity' in record ? record : toEntityRow(record)).entity);
      pinned.add(target);
    }
    if (!target) throw invalidField(field, 'is required, unless target_ref is given');
    relations.set(JSON.stringify([rest.type, target, rest.via]), { ...rest, target });
  }
  return { relations: [...relations.values()], pinned: [...pinned] };
}
