import { CircleDashed } from 'lucide-react';
import type { EntityRelation } from '../../../schemas/catalog-api.ts';
import { RELATION_TYPES, type RelationType } from '../../../schemas/vocabulary.ts';
import { parseReference, toEntityPath } from '../../../shared/core/reference.ts';
import type { EntityProps } from '../../app/feature.ts';
import { Badge } from '../../ui/badge.tsx';
import { Card, CardLink } from '../../ui/card.tsx';
import { EntityLink } from '../../ui/entity.tsx';
import { humanize } from '../../ui/format.ts';
import { ShowMore } from '../../ui/show-more.tsx';
import { Empty } from '../../ui/states.tsx';

/** The label of each relation type on its target's page. */
const INCOMING_LABELS: Record<RelationType, string> = {
  dependsOn: 'Dependency of',
  dependencyOf: 'Depends on',
  ownedBy: 'Owns',
  owns: 'Owned by',
  partOf: 'Contains',
  providesApi: 'Provided by',
  consumesApi: 'Consumed by',
  calls: 'Called by',
  publishesTo: 'Publishers',
  subscribesTo: 'Subscribers',
  readsFrom: 'Read by',
  writesTo: 'Written by',
  deployedTo: 'Runs',
  uses: 'Used by',
  usedBy: 'Uses',
  collaboratesWith: 'Collaborates with',
  via: 'Carries',
  childOf: 'Parent of',
  parentOf: 'Child of',
  memberOf: 'Has member',
  hasMember: 'Member of',
  relatedTo: 'Related to',
};

const compareRelations = (a: EntityRelation, b: EntityRelation) =>
  b.direction.localeCompare(a.direction) || RELATION_TYPES.indexOf(a.type) - RELATION_TYPES.indexOf(b.type);

/** A relation that both entities declare is listed once. */
function groupByLabel(relations: EntityRelation[]): [string, EntityRelation[]][] {
  const groups = new Map<string, Map<string, EntityRelation>>();
  for (const relation of relations.toSorted(compareRelations)) {
    const label =
      relation.direction === 'outgoing' ? humanize(relation.type) : INCOMING_LABELS[relation.type];
    const group = groups.get(label) ?? new Map<string, EntityRelation>();
    const key = `${relation.entity?.id ?? relation.target_ref} ${relation.via ?? ''}`;
    if (!group.has(key)) groups.set(label, group.set(key, relation));
  }
  return [...groups].map(([label, group]) => [label, [...group.values()]]);
}

function Target({ relation: { entity, target_ref, via, notes } }: { relation: EntityRelation }) {
  const note = [via && `via ${via}`, notes].filter(Boolean).join(' · ');
  return (
    <li className="flex h-8 items-center gap-2 px-4">
      {entity ? (
        <EntityLink entity={entity} />
      ) : (
        <span title={target_ref} className="flex min-w-0 items-center gap-2 text-muted">
          <CircleDashed className="text-faint" />
          <span className="truncate">{parseReference(target_ref).name}</span>
        </span>
      )}
      <span title={note} className="min-w-0 flex-1 truncate text-faint">
        {note}
      </span>
      {entity ? (
        <span className="shrink-0 text-xs text-faint">{humanize(entity.kind)}</span>
      ) : (
        <Badge tone="warning">Not in the catalog</Badge>
      )}
    </li>
  );
}

export function Relations({ entity, detail }: EntityProps) {
  const groups = groupByLabel(detail.relations);
  if (groups.length === 0) {
    return (
      <Card title="Relations" flush>
        <Empty title="No relations yet">
          Name what this depends on, provides or is part of, in its manifest or with Edit.
        </Empty>
      </Card>
    );
  }
  return (
    <Card
      flush
      title="Relations"
      count={groups.reduce((sum, [, relations]) => sum + relations.length, 0)}
      actions={<CardLink to={`${toEntityPath(entity)}?tab=graph`}>View as graph</CardLink>}
    >
      <dl className="divide-y">
        {groups.map(([label, relations]) => (
          <div key={label} className="py-1 sm:flex">
            <dt className="w-34 shrink-0 pl-4 leading-8 text-faint">{label}</dt>
            <dd className="min-w-0 flex-1">
              <ul aria-label={label}>
                <ShowMore items={relations}>
                  {(relation) => <Target key={relation.id} relation={relation} />}
                </ShowMore>
              </ul>
            </dd>
          </div>
        ))}
      </dl>
    </Card>
  );
}
