import { Lock, LockOpen } from 'lucide-react';
import type { ReactNode } from 'react';
import type { LockView } from '../../main/model/views/starting/queue.ts';
import { call } from '../api/http.ts';
import { buildPath } from '../api/paths.ts';
import { ConfirmButton } from '../commands/confirm-button.tsx';
import { Badge } from '../ui/badge.tsx';
import { TextLink } from '../ui/links.tsx';
import { Line, NumberedName } from '../ui/text.tsx';
import { Duration } from '../ui/time.tsx';
import { capacitiesOf, type Capacity } from './capacity.ts';

type LockUser = LockView['waiters'][number] & { unconfirmed?: boolean };

export function LockCard({ lock }: { lock: LockView }): ReactNode {
  const { name, limit, holders, waiters, waiterCount } = lock;
  const Icon = holders.length > 0 ? Lock : LockOpen;
  return (
    <section aria-label={`Lock ${name}`} className="overflow-hidden rounded-lg border">
      <div className="flex min-h-11 flex-wrap items-center gap-x-5 gap-y-1 border-b bg-canvas px-4 py-2">
        <div className="mr-auto flex min-w-0 items-center gap-2">
          <Icon size={14} className="text-muted" />
          <h2 className="truncate font-semibold">{name}</h2>
          <Line text={limit} className="text-sm text-muted" />
        </div>
        {capacitiesOf(lock).map((capacity) => (
          <Gauge key={capacity.worker} capacity={capacity} />
        ))}
        {holders.some(({ unconfirmed }) => unconfirmed) && (
          <ConfirmButton
            label={`Release ${name}`}
            question={`Release ${name}?`}
            consequence="Its unconfirmed holders were stopped while their worker was disconnected, so their commands may still be running. Release it only if you know that they have ended."
            confirm="Release"
            run={() => call('POST /locks/:name/release', { params: { name } })}
          >
            Release
          </ConfirmButton>
        )}
      </div>
      <div className="grid grid-cols-2 divide-x">
        <LockUsers title="Holders" users={holders} />
        <LockUsers title="Waiters" users={waiters} unlisted={waiterCount - waiters.length} />
      </div>
    </section>
  );
}

function Gauge({ capacity: { worker, used, limit } }: { capacity: Capacity }): ReactNode {
  return (
    <div data-tone={used >= limit ? 'caution' : 'active'} className="flex items-center gap-2 text-sm">
      {worker && <Line text={worker} className="max-w-32 text-muted" />}
      <div className="h-1.5 w-12 overflow-hidden rounded-full bg-line-strong">
        <div style={{ width: `${(100 * used) / limit}%` }} className="h-full bg-tone" />
      </div>
      <span className="tabular-nums">
        {used} of {limit}
      </span>
    </div>
  );
}

interface LockUsersProps {
  title: string;
  users: LockUser[];
  unlisted?: number;
}

function LockUsers({ title, users, unlisted = 0 }: LockUsersProps): ReactNode {
  return (
    <div className="min-w-0 px-4 py-2.5">
      <h3 className="text-xs font-medium text-muted">{title}</h3>
      {users.length === 0 && <p className="mt-1 text-muted">None</p>}
      <ol aria-label={title}>
        {users.map(({ label, build, worker, mode, count, since, unconfirmed }, index) => (
          <li key={index} className="flex min-h-7 items-center gap-2">
            <span title={label} className="truncate *:flex">
              {build ? (
                <TextLink href={buildPath(build)}>
                  <NumberedName name={label} />
                </TextLink>
              ) : (
                label
              )}
            </span>
            {worker && <Line text={`on ${worker}`} className="shrink-4 text-sm text-muted" />}
            {mode === 'exclusive' ? <Badge>exclusive</Badge> : count !== 1 && <Badge>counts {count}</Badge>}
            {unconfirmed && <Badge tone="caution">unconfirmed</Badge>}
            <span className="ml-auto text-sm text-muted">
              <Duration from={since} />
            </span>
          </li>
        ))}
      </ol>
      {unlisted > 0 && (
        <p className="text-sm leading-7 text-muted">and {unlisted.toLocaleString('en')} more</p>
      )}
    </div>
  );
}
