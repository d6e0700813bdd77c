import type { RelationType } from '../../../schemas/vocabulary.ts';
import { getDistinctIdentity } from '../../catalog/backstage-names.ts';
import type { Catalog, RelationEdge } from '../../catalog/entity-index.ts';
import type { EntityRow } from '../../catalog/rows.ts';
import { foldCase, parseReference, type FullEntityRef } from '../../core/reference.ts';
import { toBackstageRef } from '../../formats/write.ts';

export interface BackstageRelation {
  type: string;
  targetRef: string;
}

const DEPENDS = ['dependsOn', 'dependencyOf'] as const;
const SUPPORTS = ['dependencyOf', 'dependsOn'] as const;

/** Backstage's name for each of our relations, seen from its start and from its end. */
const NAMES: Record<RelationType, readonly [outgoing: string, incoming: string]> = {
  ownedBy: ['ownedBy', 'ownerOf'],
  owns: ['ownerOf', 'ownedBy'],
  partOf: ['partOf', 'hasPart'],
  providesApi: ['providesApi', 'apiProvidedBy'],
  consumesApi: ['consumesApi', 'apiConsumedBy'],
  childOf: ['childOf', 'parentOf'],
  parentOf: ['parentOf', 'childOf'],
  memberOf: ['memberOf', 'hasMember'],
  hasMember: ['hasMember', 'memberOf'],
  dependsOn: DEPENDS,
  calls: DEPENDS,
  uses: DEPENDS,
  via: DEPENDS,
  readsFrom: DEPENDS,
  writesTo: DEPENDS,
  publishesTo: DEPENDS,
  subscribesTo: DEPENDS,
  deployedTo: DEPENDS,
  dependencyOf: SUPPORTS,
  usedBy: SUPPORTS,
  collaboratesWith: ['collaboratesWith', 'collaboratesWith'],
  relatedTo: ['relatedTo', 'relatedTo'],
};

const refs = new WeakMap<FullEntityRef, string>();

export function getServedRef(catalog: Catalog, row: EntityRow): string {
  const identity = getDistinctIdentity(catalog, row);
  let ref = refs.get(identity);
  if (!ref) refs.set(identity, (ref = foldCase(toBackstageRef(identity))));
  return ref;
}

/** A Backstage file's reference to something absent stays as it was written. */
function getTargetRef(catalog: Catalog, { from, to, target }: RelationEdge): string {
  if (to) return getServedRef(catalog, to);
  return foldCase(from.origin?.format === 'backstage' ? target : toBackstageRef(parseReference(target)));
}

/** Both directions, as Backstage stitches them: without repeats, by type and then target. */
export function listBackstageRelations(catalog: Catalog, row: EntityRow): BackstageRelation[] {
  const relations = new Map<string, BackstageRelation>();
  const add = (type: string, targetRef: string) => relations.set(`${type} ${targetRef}`, { type, targetRef });
  for (const edge of catalog.outgoing(row)) add(NAMES[edge.type][0], getTargetRef(catalog, edge));
  for (const edge of catalog.incoming(row)) add(NAMES[edge.type][1], getServedRef(catalog, edge.from));
  return [...relations].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, relation]) => relation);
}
