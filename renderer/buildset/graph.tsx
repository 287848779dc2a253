import { clsx } from 'clsx';
import { useMemo, type ReactNode } from 'react';
import { BOX_WIDTH, type GraphLayout, layOut, ROW_HEIGHT } from './graph-layout.ts';

interface GraphNode {
  builder: string;
  needs: string[];
}

interface GraphProps<Node> {
  label: string;
  className: string;
  nodes: Node[];
  children: (node: Node) => ReactNode;
}

/** Builders from left to right, each after those that it needs. */
export function Graph<Node extends GraphNode>({
  label,
  className,
  nodes,
  children,
}: GraphProps<Node>): ReactNode {
  // Every event brings new nodes of the same shape, which need not be laid out again.
  const shape = JSON.stringify(nodes.map(({ builder, needs }) => ({ builder, needs })));
  const { width, height, boxes, edges } = useMemo(() => layOut(JSON.parse(shape) as GraphNode[]), [shape]);
  const byName = new Map(nodes.map((node) => [node.builder, node]));

  return (
    <section
      aria-label={label}
      tabIndex={0}
      className={clsx('shrink-0 overflow-x-auto bg-sunken', className)}
    >
      <div className="relative m-5 box-content pr-5" style={{ width, height }}>
        <svg aria-hidden width={width} height={height} className="absolute overflow-visible">
          <path d={edges.map(curve).join(' ')} fill="none" strokeWidth={1.5} className="stroke-line-strong" />
        </svg>
        {boxes.map(({ builders, x, y, height }) => (
          <ul
            key={builders[0]}
            className="absolute divide-y overflow-y-auto rounded-lg border bg-surface"
            style={{ left: x, top: y, width: BOX_WIDTH, height }}
          >
            {builders
              .flatMap((name) => byName.get(name) ?? [])
              .map((node) => (
                <li key={node.builder} style={{ height: ROW_HEIGHT }}>
                  {children(node)}
                </li>
              ))}
          </ul>
        ))}
      </div>
    </section>
  );
}

/** An SVG path through the points, which is horizontal at each of them. */
function curve(points: GraphLayout['edges'][number]): string {
  return points
    .map(({ x, y }, index) => {
      const before = points[index - 1];
      if (!before) return `M${x},${y}`;
      const middle = (before.x + x) / 2;
      return `C${middle},${before.y} ${middle},${y} ${x},${y}`;
    })
    .join(' ');
}
