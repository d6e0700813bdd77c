import type { EntityGraph, GraphQuery } from '../../schemas/catalog-api.ts';
import type { Context } from '../platform/context.ts';
import { catalogLimits } from '../platform/limits/catalog.ts';
import { loadCatalog, toEntitySummary, type RelationEdge } from './entity-index.ts';
import { loadRowById } from './lookup.ts';
import type { EntityRow } from './rows.ts';

type Direction = 'outgoing' | 'incoming';

/**
 * What an entity leads to and what leads to it, breadth first. A walk keeps its direction: turning round
 * at a shared database would pull in every other user of it.
 */
export async function loadEntityGraph(ctx: Context, id: string, query: GraphQuery): Promise<EntityGraph> {
  const [catalog, root] = await Promise.all([loadCatalog(ctx), loadRowById(ctx, id)]);
  const isWanted = ({ type }: RelationEdge) => query.type?.includes(type) ?? type !== 'ownedBy';
  const nodes = new Map<string, EntityGraph['nodes'][number]>([
    [root.entity.id, { id: root.entity.id, depth: 0, entity: toEntitySummary(root) }],
  ]);
  const edges = new Map<string, EntityGraph['edges'][number]>();
  const walked = new Set<string>();
  let truncated = false;

  const directions: Direction[] = query.direction === 'both' ? ['outgoing', 'incoming'] : [query.direction];
  const frontier: { row: EntityRow; direction: Direction; depth: number }[] = directions.map((direction) => ({
    row: root,
    direction,
    depth: 0,
  }));
  for (const { row, direction, depth } of frontier) {
    const walk = `${direction} ${row.entity.id}`;
    if (depth === query.depth || walked.has(walk)) continue;
    walked.add(walk);
    for (const edge of catalog[direction](row).filter(isWanted)) {
      const [from, to] = [edge.from.entity.id, edge.to?.entity.id ?? edge.target];
      const [farId, far] = direction === 'outgoing' ? [to, edge.to] : [from, edge.from];
      if (!nodes.has(farId) && nodes.size >= catalogLimits.graphNodes) {
        truncated = true;
        continue;
      }
      if (!nodes.has(farId))
        nodes.set(farId, { id: farId, depth: depth + 1, entity: far ? toEntitySummary(far) : null });
      edges.set(`${from} ${edge.type} ${to}`, { from, to, type: edge.type });
      if (far) frontier.push({ row: far, direction, depth: depth + 1 });
    }
  }
  return { nodes: [...nodes.values()], edges: [...edges.values()], truncated };
}
