import { Graph, layout } from '@dagrejs/dagre';
import type { PlannedBuild } from '../../main/model/views/builds/build.ts';

export const BOX_WIDTH = 224;
export const ROW_HEIGHT = 60;
/** A box with more builders than this scrolls, which the half row shows. */
const VISIBLE_ROWS = 7.5;

/** Dagre counts an edge into the graph's size only if it has a size of its own. */
const EDGE_ROOM = { width: 1, height: 1, labelpos: 'c' };

type Node = Pick<PlannedBuild, 'builder' | 'needs'>;
interface Point {
  readonly x: number;
  readonly y: number;
}

/** Builders with the same place in the graph, such as those of a matrix. The point is its top left corner. */
export interface Box extends Point {
  readonly builders: readonly string[];
  readonly height: number;
}

export interface GraphLayout {
  readonly width: number;
  readonly height: number;
  readonly boxes: readonly Box[];
  /** Each edge leads from a box to one that needs it, and is given as the points that it passes through. */
  readonly edges: readonly (readonly Point[])[];
}

/** Lays a plan out from left to right. */
export function layOut(plan: readonly Node[]): GraphLayout {
  const groups = groupAlike(plan);
  const groupOf = new Map(
    groups.flatMap((group, index) => group.map(({ builder }) => [builder, String(index)])),
  );
  const graph = new Graph().setGraph({ rankdir: 'LR', nodesep: 16, ranksep: 48 });
  for (const [index, group] of groups.entries()) {
    const height = Math.min(group.length, VISIBLE_ROWS) * ROW_HEIGHT + 2;
    graph.setNode(String(index), { width: BOX_WIDTH, height });
    for (const need of group[0]?.needs ?? [])
      graph.setEdge(groupOf.get(need) ?? '', String(index), { ...EDGE_ROOM });
  }
  layout(graph);

  const centreOf = (id: string): Point & { height: number } => graph.node(id) as Point & { height: number };
  const { width, height } = graph.graph() as { width: number; height: number };
  return {
    width,
    height,
    boxes: groups.map((group, index) => {
      const { x, y, height } = centreOf(String(index));
      return {
        builders: group.map(({ builder }) => builder),
        x: x - BOX_WIDTH / 2,
        y: y - height / 2,
        height,
      };
    }),
    edges: graph.edges().map((edge) => {
      const [from, to] = [centreOf(edge.v), centreOf(edge.w)];
      // Dagre's points alternate between gaps and columns. Those in a column lead the line around its boxes.
      const { points } = graph.edge(edge) as { points: Point[] };
      const detours = points.slice(1, -1).filter((_, index) => index % 2 === 1);
      return [
        { x: from.x + BOX_WIDTH / 2, y: from.y },
        ...detours.flatMap(({ x, y }) => [
          { x: x - BOX_WIDTH / 2, y },
          { x: x + BOX_WIDTH / 2, y },
        ]),
        { x: to.x - BOX_WIDTH / 2, y: to.y },
      ];
    }),
  };
}

/** Groups builders with the same edges, so that two matrices are joined by one line and not by hundreds. */
function groupAlike(plan: readonly Node[]): Node[][] {
  const dependents = new Map(plan.map(({ builder }) => [builder, [] as string[]]));
  for (const { builder, needs } of plan) for (const need of needs) dependents.get(need)?.push(builder);
  const groups = new Map<string, Node[]>();
  for (const node of plan) {
    const place = JSON.stringify([node.needs, dependents.get(node.builder)]);
    groups.set(place, [...(groups.get(place) ?? []), node]);
  }
  return [...groups.values()];
}
