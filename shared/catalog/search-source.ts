import { DEFAULT_NAMESPACE } from '../../schemas/vocabulary.ts';
import { parseOwner, toEntityPath } from '../core/reference.ts';
import type { ReplicaMirror } from '../platform/replica/mirror.ts';
import type { SearchMatch } from '../search/matches.ts';
import { createReplicaSource } from '../search/source.ts';
import { defineTextIndex } from '../search/text-index.ts';
import { entityReplica, type EntityRow } from './rows.ts';

const EntityIndex = defineTextIndex<EntityRow>(
  ({ entity: { name, title, description, tags, type, owner_ref } }) => ({
    name,
    title,
    keywords: [...tags, type, owner_ref && parseOwner(owner_ref).name],
    text: description,
  }),
);

/** The entities that have every word of `q`, in no order. */
export const matchEntities = (mirror: ReplicaMirror<EntityRow>, q: string): SearchMatch<EntityRow>[] =>
  mirror.view(EntityIndex).search(q).all;

export const searchSource = createReplicaSource({
  type: 'entity',
  permission: 'entity:read',
  replica: entityReplica,
  index: EntityIndex,
  present: ({ entity }) => ({
    name: entity.name,
    title: entity.title ?? entity.name,
    url: toEntityPath(entity),
    context: entity.namespace === DEFAULT_NAMESPACE ? entity.kind : `${entity.kind} in ${entity.namespace}`,
    text: entity.description ?? entity.tags.join(', '),
  }),
});
