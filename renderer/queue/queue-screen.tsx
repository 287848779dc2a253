import { ListOrdered, Merge } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { RequestView } from '../../main/model/views/starting/queue.ts';
import { buildsetPath } from '../api/paths.ts';
import { useQueue } from '../api/queries.ts';
import { Badge } from '../ui/badge.tsx';
import { BuilderLink } from '../ui/links.tsx';
import { Loaded, LoadMore } from '../ui/loaded.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { Screen } from '../ui/screen.tsx';
import { Source } from '../ui/source.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { Line } from '../ui/text.tsx';
import { Duration } from '../ui/time.tsx';
import { CancelButton, MoveButton, WaitReasons } from './request-controls.tsx';

const COLUMNS: Column<RequestView>[] = [
  {
    heading: 'Request',
    width: 'w-[30%]',
    cell: ({ builder, priority, bisect, buildset, reason }) => (
      <>
        <div className="flex items-center gap-2 leading-6">
          <BuilderLink name={builder} />
          {priority !== 0 && (
            <Badge>{bisect && priority < 0 ? 'lowest priority' : `priority ${priority}`}</Badge>
          )}
        </div>
        <Link href={buildsetPath(buildset)} className="block text-sm leading-6 text-muted hover:underline">
          <Line text={reason || `Build set ${buildset}`} />
        </Link>
      </>
    ),
  },
  { heading: 'Why it waits', cell: (request) => <Wait request={request} /> },
  { heading: 'Source', width: 'w-44', kind: 'optional', cell: (request) => <Source {...request} /> },
  { heading: 'Waiting', width: 'w-20', cell: ({ submittedAt }) => <Duration from={submittedAt} /> },
];

function actionsBehind(first: RequestView | undefined): Column<RequestView> {
  return {
    heading: 'Actions',
    width: 'w-32',
    kind: 'actions',
    cell: (request) => (
      <div className="flex justify-end gap-1">
        {(request.merge?.first ?? request.id) !== first?.id && <MoveButton request={request} />}
        <CancelButton request={request} />
      </div>
    ),
  };
}

export function QueueScreen(): ReactNode {
  const queue = useQueue();
  return (
    <Screen title="Queue" summary="The next to start is first">
      <Loaded
        query={queue}
        empty={
          <Placeholder icon={ListOrdered} title="Nothing is waiting">
            A request that cannot start at once appears here, with the reason.
          </Placeholder>
        }
      >
        {(requests) => (
          <Table
            label="Queue"
            columns={[...COLUMNS, actionsBehind(requests[0])]}
            rows={requests}
            keyOf={({ id }) => id}
          />
        )}
      </Loaded>
      <LoadMore query={queue}>Show more requests</LoadMore>
    </Screen>
  );
}

/** Why a request waits. Requests that merge wait for the same reasons, so only the first shows them. */
function Wait({ request }: { request: RequestView }): ReactNode {
  const { id, merge } = request;
  const isFirst = !merge || merge.first === id;
  return (
    <>
      {isFirst && <WaitReasons request={request} />}
      {merge && (
        <p className="flex items-center gap-1.5 text-sm text-muted">
          <Merge size={12} />
          {isFirst ? `One build will serve ${merge.requests} requests` : 'Merges with the request above'}
        </p>
      )}
    </>
  );
}
