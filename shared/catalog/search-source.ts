import { DEFAULT_NAMESPACE } from '../../schemas/vocabulary.ts';
import { entityPath, parseOwner } from '../core/reference.ts';
import type { Mirror } from '../platform/replica/mirror.ts';
import type { Match } from '../search/matches.ts';
import { replicaSource } from '../search/source.ts';
import { textIndexOf } from '../search/text-index.ts';
import { entityReplica, type EntityRow } from './rows.ts';

const EntityIndex = textIndexOf<EntityRow>(
  ({ entity: { name, title, description, tags, type, owner_ref } }) => ({
    name,
    title,
    keywords: [...tags, type, owner_ref && parseOwner(owner_ref).name],
    text: description,
  }),
);

/** The entities that have every word of `q`, in no order. */
export const matchEntities = (mirror: Mirror<EntityRow>, q: string): Match<EntityRow>[] =>
  mirror.view(EntityIndex).search(q).all;

export const searchSource = replicaSource({
  type: 'entity',
  permission: 'entity:read',
  replica: entityReplica,
  index: EntityIndex,
  present: ({ entity }) => ({
    name: entity.name,
    title: entity.title ?? entity.name,
    url: entityPath(entity),
    context: entity.namespace === DEFAULT_NAMESPACE ? entity.kind : `${entity.kind} in ${entity.namespace}`,
    text: entity.description ?? entity.tags.join(', '),
  }),
});
