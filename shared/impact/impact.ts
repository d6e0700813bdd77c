import type { ImpactReport } from '../../schemas/impact.ts';
import { TIERS, type RelationType } from '../../schemas/vocabulary.ts';
import { loadCatalog, toEntitySummary, type Catalog } from '../catalog/entity-index.ts';
import { loadRowById } from '../catalog/lookup.ts';
import type { EntityRow } from '../catalog/rows.ts';
import { toOwnerKey } from '../core/reference.ts';
import type { Context } from '../platform/context.ts';
import { getOwnerContact } from './contacts.ts';

/** Relations whose source depends on their target. */
const NEEDS = new Set<RelationType>([
  'dependsOn',
  'calls',
  'uses',
  'via',
  'consumesApi',
  'readsFrom',
  'writesTo',
  'publishesTo',
  'subscribesTo',
  'deployedTo',
]);
/** Relations whose target depends on their source: an API is down when its provider is. */
const SUPPORTS = new Set<RelationType>(['dependencyOf', 'usedBy', 'providesApi']);

export interface RelatedEntity {
  row: EntityRow;
  relation: RelationType;
}

function listRelated(
  catalog: Catalog,
  row: EntityRow,
  incoming: Set<RelationType>,
  outgoing: Set<RelationType>,
) {
  return [
    ...catalog
      .incoming(row)
      .flatMap(({ from, type }) => (incoming.has(type) ? { row: from, relation: type } : [])),
    ...catalog
      .outgoing(row)
      .flatMap(({ to, type }) => (to && outgoing.has(type) ? { row: to, relation: type } : [])),
  ];
}

export const listDirectDependents = (catalog: Catalog, row: EntityRow): RelatedEntity[] =>
  listRelated(catalog, row, NEEDS, SUPPORTS);

export const listDirectDependencies = (catalog: Catalog, row: EntityRow): RelatedEntity[] =>
  listRelated(catalog, row, SUPPORTS, NEEDS);

/** Breadth first, so each is met once and by its shortest way, cycles or not. */
function listAllDependents(catalog: Catalog, root: EntityRow) {
  const seen = new Set([root.entity.id]);
  const found: (RelatedEntity & { depth: number; through: EntityRow })[] = [];
  const visit = (through: EntityRow, depth: number) => {
    for (const dependent of listDirectDependents(catalog, through)) {
      if (!seen.has(dependent.row.entity.id)) found.push({ ...dependent, depth, through });
      seen.add(dependent.row.entity.id);
    }
  };
  visit(root, 1);
  for (const { row, depth } of found) visit(row, depth + 1);
  return found;
}

const getTierRank = ({ entity: { tier } }: EntityRow) => (tier ? TIERS.indexOf(tier) : TIERS.length);

/** Everything that depends on an entity, directly or not, and the teams to tell. */
export async function loadImpact(ctx: Context, id: string): Promise<ImpactReport> {
  const [catalog, root] = await Promise.all([loadCatalog(ctx), loadRowById(ctx, id)]);
  const dependents = listAllDependents(catalog, root).sort(
    (a, b) => getTierRank(a.row) - getTierRank(b.row) || a.depth - b.depth,
  );

  const teams = new Map<string, { ownerRef: string; rows: EntityRow[] }>();
  for (const { row } of dependents) {
    const ownerRef = row.entity.owner_ref;
    if (!ownerRef) continue;
    const team = teams.get(toOwnerKey(ownerRef)) ?? { ownerRef, rows: [] };
    team.rows.push(row);
    teams.set(toOwnerKey(ownerRef), team);
  }
  return {
    entity: toEntitySummary(root),
    total: dependents.length,
    dependents: dependents.map(({ row, through, ...way }) => ({
      entity: toEntitySummary(row),
      through: toEntitySummary(through),
      ...way,
    })),
    tiers: [...TIERS, null]
      .map((tier) => ({ tier, count: dependents.filter(({ row }) => row.entity.tier === tier).length }))
      .filter(({ count }) => count > 0),
    teams: [...teams.values()].map(({ ownerRef, rows }) => ({
      ...getOwnerContact(catalog, ownerRef, rows),
      count: rows.length,
    })),
  };
}
