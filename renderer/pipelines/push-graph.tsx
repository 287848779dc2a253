import { clsx } from 'clsx';
import { CircleMinus, CirclePlay } from 'lucide-react';
import type { ReactNode } from 'react';
import type { PushPlanView } from '../../main/model/views/starting/push-plan.ts';
import { Graph, GraphNote } from '../buildset/graph.tsx';
import { Line } from '../ui/text.tsx';

/** A pipeline's builders, and which of them a push to a branch builds. */
export default function PushGraph({ plan: { branch, builders } }: { plan: PushPlanView }): ReactNode {
  return (
    <Graph
      label="Graph"
      className="rounded-lg border [zoom:0.92]"
      nodes={builders
        .map(({ name, ...node }) => ({ builder: name, ...node }))
        .sort((one, other) => Number(other.runs) - Number(one.runs))}
    >
      {({ builder, runs, reason }) => {
        const Icon = runs ? CirclePlay : CircleMinus;
        return (
          <div className="grid h-full grid-cols-[auto_minmax(0,1fr)] content-center items-center gap-x-2 px-3">
            <Icon size={14} data-tone={runs ? 'active' : 'neutral'} className="text-tone" />
            <Line text={builder} className={clsx('font-medium', !runs && 'text-muted')} />
            <GraphNote text={runs ? [`runs on ${branch}`, reason].filter(Boolean).join(', ') : reason} />
          </div>
        );
      }}
    </Graph>
  );
}
