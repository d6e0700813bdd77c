import type { Impact } from '../../schemas/impact.ts';
import { TIERS, type RelationType } from '../../schemas/vocabulary.ts';
import { catalogOf, summaryOf, type Catalog } from '../catalog/entity-index.ts';
import { rowById } from '../catalog/lookup.ts';
import type { EntityRow } from '../catalog/rows.ts';
import { ownerKey } from '../core/reference.ts';
import type { Context } from '../platform/context.ts';
import { contactOf } from './contacts.ts';

/** The start of one of these needs its end. */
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
/** The end of one of these needs its start: an API is down when its provider is. */
const SUPPORTS = new Set<RelationType>(['dependencyOf', 'usedBy', 'providesApi']);

export interface Neighbour {
  row: EntityRow;
  relation: RelationType;
}

function neighbours(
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

export const directDependents = (catalog: Catalog, row: EntityRow): Neighbour[] =>
  neighbours(catalog, row, NEEDS, SUPPORTS);

export const directDependencies = (catalog: Catalog, row: EntityRow): Neighbour[] =>
  neighbours(catalog, row, SUPPORTS, NEEDS);

/** Breadth first, so each is met once and by its shortest way, cycles or not. */
function allDependents(catalog: Catalog, root: EntityRow) {
  const seen = new Set([root.entity.id]);
  const found: (Neighbour & { depth: number; through: EntityRow })[] = [];
  const visit = (through: EntityRow, depth: number) => {
    for (const dependent of directDependents(catalog, through)) {
      if (!seen.has(dependent.row.entity.id)) found.push({ ...dependent, depth, through });
      seen.add(dependent.row.entity.id);
    }
  };
  visit(root, 1);
  for (const { row, depth } of found) visit(row, depth + 1);
  return found;
}

const rankOf = ({ entity: { tier } }: EntityRow) => (tier ? TIERS.indexOf(tier) : TIERS.length);

/** Everything that depends on an entity, at any remove, and whom to tell. */
export async function impactOf(ctx: Context, id: string): Promise<Impact> {
  const [catalog, root] = await Promise.all([catalogOf(ctx), rowById(ctx, id)]);
  const dependents = allDependents(catalog, root).sort(
    (a, b) => rankOf(a.row) - rankOf(b.row) || a.depth - b.depth,
  );

  const teams = new Map<string, { ownerRef: string; rows: EntityRow[] }>();
  for (const { row } of dependents) {
    const ownerRef = row.entity.owner_ref;
    if (!ownerRef) continue;
    const team = teams.get(ownerKey(ownerRef)) ?? { ownerRef, rows: [] };
    team.rows.push(row);
    teams.set(ownerKey(ownerRef), team);
  }
  return {
    entity: summaryOf(root),
    total: dependents.length,
    dependents: dependents.map(({ row, through, ...way }) => ({
      entity: summaryOf(row),
      through: summaryOf(through),
      ...way,
    })),
    tiers: [...TIERS, null]
      .map((tier) => ({ tier, count: dependents.filter(({ row }) => row.entity.tier === tier).length }))
      .filter(({ count }) => count > 0),
    teams: [...teams.values()].map(({ ownerRef, rows }) => ({
      ...contactOf(catalog, ownerRef, rows),
      count: rows.length,
    })),
  };
}
