import { FACETS, type EntityFacet, type EntitySummary } from '../../schemas/catalog-api.ts';
import type { DeclaredRelation, Entity } from '../../schemas/entity.ts';
import { DEFAULT_NAMESPACE } from '../../schemas/vocabulary.ts';
import {
  foldCase,
  formatReference,
  parseOwner,
  parseReference,
  toEntityKey,
  type EntityRef,
} from '../core/reference.ts';
import type { Context } from '../platform/context.ts';
import { loadMirror, type MirrorView } from '../platform/replica/mirror.ts';
import { FacetTable, type IndexedEntity } from './internal/facet-table.ts';
import { chooseTarget } from './internal/matching.ts';
import { FacetTerms, type FacetTerm } from './internal/terms.ts';
import { entityReplica, type EntityRow } from './rows.ts';

export interface RelationEdge extends DeclaredRelation {
  from: EntityRow;
  /** Undefined while the reference dangles. */
  to: EntityRow | undefined;
  /** Follows from `owner_ref`. */
  implied: boolean;
}

const toNameKey = ({ namespace, name }: EntityRef) => foldCase(`${namespace}/${name}`);

const compareByName = (a: IndexedEntity, b: IndexedEntity): number => (a.sortKey < b.sortKey ? -1 : 1);

function listDeclaredRelations({ entity, relations }: EntityRow): DeclaredRelation[] {
  if (!entity.owner_ref) return relations;
  return [...relations, { type: 'ownedBy', target: formatReference(parseOwner(entity.owner_ref)) }];
}

function addTo<K, V>(map: Map<K, Set<V>>, key: K, value: V): void {
  map.set(key, (map.get(key) ?? new Set<V>()).add(value));
}

function removeFrom<K, V>(map: Map<K, Set<V>>, key: K, value: V): void {
  const values = map.get(key);
  if (values?.delete(value) && values.size === 0) map.delete(key);
}

/** The catalog in memory. Its rows are shared: treat them as read-only. */
export class Catalog implements MirrorView<EntityRow> {
  readonly terms = Object.fromEntries(FACETS.map((facet) => [facet, new FacetTerms()])) as Record<
    EntityFacet,
    FacetTerms
  >;
  private readonly items = new Map<string, IndexedEntity>();
  /** By namespace and name, in order of kind. */
  private readonly namesakes = new Map<string, EntityRow[]>();
  /** By the namespace and name that they refer to, whether or not anything has that name yet. */
  private readonly referrers = new Map<string, Set<IndexedEntity>>();
  private readonly byScope = new Map<string, Set<EntityRow>>();
  /** Memberships are worked out from these. */
  readonly teamsAndUsers = new Set<EntityRow>();
  readonly rowsWithProblems = new Set<EntityRow>();
  private sorted: IndexedEntity[] = [];
  private latestTable: FacetTable | undefined;

  apply(id: string, row: EntityRow | undefined): void {
    const previous = this.items.get(id);
    if (previous) this.remove(previous);
    if (row) this.add(row);
    this.latestTable = undefined;
  }

  get size(): number {
    return this.items.size;
  }

  table(): FacetTable {
    if (!this.latestTable) {
      // The list is nearly sorted already, so this sort is cheap.
      this.sorted = this.sorted.filter(({ removed }) => !removed).sort(compareByName);
      this.latestTable = new FacetTable([...this.sorted]);
    }
    return this.latestTable;
  }

  /** In order of name. */
  rows(): EntityRow[] {
    return this.table().items.map(({ row }) => row);
  }

  indexedById(id: string): IndexedEntity | undefined {
    return this.items.get(id);
  }

  byId(id: string): EntityRow | undefined {
    return this.items.get(id)?.row;
  }

  byKey(key: string): EntityRow | undefined {
    const reference = parseReference(key);
    return this.listByName(reference).find(({ entity }) => entity.kind === reference.kind);
  }

  /** The entities of any kind that have this namespace and name. */
  listByName(reference: EntityRef): readonly EntityRow[] {
    return this.namesakes.get(toNameKey(reference)) ?? [];
  }

  /** The entities whose namespace and name one of another kind has too. */
  listSharingNames(): EntityRow[] {
    return [...this.namesakes.values()].filter((rows) => rows.length > 1).flat();
  }

  /** The entities on which a scope, such as a repository, has a claim. */
  listByScope(scope: string): EntityRow[] {
    return [...(this.byScope.get(scope) ?? [])];
  }

  /** Finds the entity that `[kind:][namespace/]name` refers to. `from` is the entity that has the reference. */
  resolve(target: string, from?: EntityRow): EntityRow | undefined {
    const reference = parseReference(target);
    return chooseTarget(reference.kind, this.listByName(reference), from);
  }

  outgoing(from: EntityRow): RelationEdge[] {
    return listDeclaredRelations(from).map((relation, at) => this.edge(from, relation, at));
  }

  /** In order of the referring entity's name. */
  incoming({ entity }: EntityRow): RelationEdge[] {
    const name = toNameKey(entity);
    const edges: RelationEdge[] = [];
    for (const { row, targets } of [...(this.referrers.get(name) ?? [])].sort(compareByName)) {
      listDeclaredRelations(row).forEach((relation, at) => {
        const edge = targets[at] === name ? this.edge(row, relation, at) : undefined;
        if (edge?.to?.entity.id === entity.id) edges.push(edge);
      });
    }
    return edges;
  }

  private edge(from: EntityRow, { type, target, via, notes }: DeclaredRelation, at: number): RelationEdge {
    return {
      type,
      target,
      via,
      notes,
      from,
      to: this.resolve(target, from),
      implied: at >= from.relations.length,
    };
  }

  private add(row: EntityRow): void {
    const { entity } = row;
    const { kind, namespace, lifecycle, type, tier, owner, tags } = this.countTerms(entity, 1);
    const item: IndexedEntity = {
      row,
      sortKey: foldCase(`${entity.name}\0${entity.namespace}\0${entity.kind}`),
      removed: false,
      position: -1,
      targets: listDeclaredRelations(row).map(({ target }) => toNameKey(parseReference(target))),
      kind,
      namespace,
      lifecycle,
      type,
      tier,
      owner,
      tags,
    };
    this.items.set(entity.id, item);
    this.sorted.push(item);
    const namesakes = [...this.listByName(entity), row].sort((a, b) =>
      a.entity.kind < b.entity.kind ? -1 : 1,
    );
    this.namesakes.set(toNameKey(entity), namesakes);
    for (const target of item.targets) addTo(this.referrers, target, item);
    for (const { scope } of row.sources) addTo(this.byScope, scope, row);
    if (entity.kind === 'group' || entity.kind === 'user') this.teamsAndUsers.add(row);
    if (row.problems) this.rowsWithProblems.add(row);
  }

  private remove(item: IndexedEntity): void {
    const { row } = item;
    item.removed = true;
    this.items.delete(row.entity.id);
    this.countTerms(row.entity, -1);
    const others = this.listByName(row.entity).filter((each) => each !== row);
    if (others.length > 0) this.namesakes.set(toNameKey(row.entity), others);
    else this.namesakes.delete(toNameKey(row.entity));
    for (const target of item.targets) removeFrom(this.referrers, target, item);
    for (const { scope } of row.sources) removeFrom(this.byScope, scope, row);
    this.teamsAndUsers.delete(row);
    this.rowsWithProblems.delete(row);
    // An instance that never lists would otherwise keep every row it ever had.
    if (this.sorted.length > 2 * this.items.size + 1000)
      this.sorted = this.sorted.filter(({ removed }) => !removed);
  }

  private countTerms(entity: Entity, change: 1 | -1): Pick<IndexedEntity, EntityFacet> {
    const { terms } = this;
    const term = (facet: EntityFacet, text: string | null) =>
      text ? terms[facet].count(foldCase(text), text, change) : undefined;
    const tags = new Map(entity.tags.map((tag) => [foldCase(tag), tag]));
    return {
      kind: term('kind', entity.kind),
      namespace: term('namespace', entity.namespace),
      lifecycle: term('lifecycle', entity.lifecycle),
      type: term('type', entity.type),
      tier: term('tier', entity.tier),
      owner: entity.owner_ref ? this.countOwner(entity.owner_ref, change) : undefined,
      tags: [...tags].map(([key, tag]) => terms.tags.count(key, tag, change)),
    };
  }

  private countOwner(ownerRef: string, change: 1 | -1): FacetTerm {
    const owner = parseOwner(ownerRef);
    const isPlainTeam = owner.kind === 'group' && owner.namespace === DEFAULT_NAMESPACE;
    return this.terms.owner.count(toEntityKey(owner), isPlainTeam ? owner.name : ownerRef, change);
  }
}

export const loadCatalog = async (ctx: Context): Promise<Catalog> =>
  (await loadMirror(ctx, entityReplica)).view(Catalog);

export function toEntitySummary({ entity }: { entity: Entity }): EntitySummary {
  const { id, kind, namespace, name, title, type, tier, owner_ref, lifecycle } = entity;
  return { id, kind, namespace, name, title, type, tier, owner_ref, lifecycle };
}
