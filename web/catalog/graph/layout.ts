import { graphlib, layout, type EdgeLabel, type GraphLabel, type NodeLabel } from '@dagrejs/dagre';
import type { EntityGraph } from '../../../schemas/catalog-api.ts';
import { humanize } from '../../ui/format.ts';

export const NODE_SIZE = { width: 184, height: 46 };
const LETTER_WIDTH = 6;

interface Point {
  x: number;
  y: number;
}

/** A smooth line that leaves and meets every point horizontally. */
function toSvgPath(points: Point[]): string {
  const steps = points.map(({ x, y }, at) => {
    const from = points[at - 1];
    if (!from) return `M${x},${y}`;
    const middle = (from.x + x) / 2;
    return `C${middle},${from.y} ${middle},${y} ${x},${y}`;
  });
  return steps.join(' ');
}

/** Joins the facing sides of two nodes, through the bends that dagre keeps clear of other nodes. */
function routeEdge(from: Point, to: Point, points: Point[]): Point[] {
  const half = (Math.sign(to.x - from.x) * NODE_SIZE.width) / 2;
  if (half === 0) return points;
  return [{ x: from.x + half, y: from.y }, ...points.slice(1, -1), { x: to.x - half, y: to.y }];
}

/** Places the graph from left to right, each relation pointing at its target. */
export function layOutGraph({ nodes, edges }: EntityGraph) {
  const graph = new graphlib.Graph<GraphLabel, NodeLabel, EdgeLabel>({ multigraph: true });
  graph.setGraph({ rankdir: 'LR', nodesep: 24, edgesep: 16, ranksep: 72, marginx: 24, marginy: 24 });
  for (const { id } of nodes) graph.setNode(id, { ...NODE_SIZE });
  for (const { from, to, type } of edges) {
    graph.setEdge(from, to, { width: type.length * LETTER_WIDTH, height: 14, labelpos: 'c' }, type);
  }
  layout(graph);
  const getCentre = (id: string): Point => ({ x: graph.node(id).x ?? 0, y: graph.node(id).y ?? 0 });
  return {
    width: graph.graph().width ?? 0,
    height: graph.graph().height ?? 0,
    nodes: nodes.map((node) => ({ ...node, ...getCentre(node.id) })),
    edges: edges.map(({ from, to, type }) => {
      const { points = [], x = 0, y = 0 } = graph.edge(from, to, type);
      return {
        from,
        to,
        x,
        y,
        label: humanize(type),
        path: toSvgPath(routeEdge(getCentre(from), getCentre(to), points)),
      };
    }),
  };
}
export type GraphLayout = ReturnType<typeof layOutGraph>;
