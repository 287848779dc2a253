import { clsx } from 'clsx';
import { useMemo, type ReactNode } from 'react';
import { useKeptScroll } from '../history/use-kept-scroll.ts';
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

/** Where there is room, a graph is stretched up to this many times its width, so that long names are whole. */
const MAX_STRETCH = 2.4;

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
  const share = (length: number): string => `${(100 * length) / width}%`;

  const scroller = useKeptScroll(label);
  return (
    <section
      aria-label={label}
      tabIndex={0}
      ref={scroller}
      className={clsx('shrink-0 overflow-x-auto bg-sunken', className)}
    >
      <div className="box-content p-5" style={{ minWidth: width, maxWidth: width * MAX_STRETCH }}>
        <div className="relative" style={{ height }}>
          <svg
            aria-hidden
            viewBox={`0 0 ${width} ${height}`}
            preserveAspectRatio="none"
            className="absolute size-full overflow-visible"
          >
            <path
              d={edges.map(curve).join(' ')}
              fill="none"
              strokeWidth={1.5}
              vectorEffect="non-scaling-stroke"
              className="stroke-line-strong"
            />
          </svg>
          {boxes.map(({ builders, x, y, height }) => (
            <ul
              key={builders[0]}
              className="absolute divide-y overflow-y-auto rounded-lg border bg-surface"
              style={{ left: share(x), top: y, width: share(BOX_WIDTH), height }}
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
      </div>
    </section>
  );
}

/** The text below a builder's name. */
export function GraphNote({ text }: { text: string }): ReactNode {
  return (
    <div
      title={text}
      className="col-start-2 -col-end-1 line-clamp-2 text-xs leading-3.5 wrap-anywhere text-muted"
    >
      {text}
    </div>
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
