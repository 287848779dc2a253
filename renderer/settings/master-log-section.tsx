import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { MasterLogEntry } from '../../main/model/views/farm/master-log.ts';
import { resource } from '../api/queries.ts';
import { formatMoment } from '../format/time.ts';
import { Badge, type Tone } from '../ui/badge.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Section } from './section.tsx';

const MOST_SHOWN = 200;
/** The log is polled, since the master sends no event for a new entry. */
const REFRESH_MS = 3000;

const TONES: Record<string, Tone> = { warn: 'caution', error: 'bad', fatal: 'bad' };

export function MasterLogSection(): ReactNode {
  const log = useQuery({
    ...resource(['master log'], 'GET /farm/log', { query: { limit: MOST_SHOWN } }),
    select: ({ items }) => items,
    refetchInterval: REFRESH_MS,
  });
  return (
    <Section title="The master’s log">
      <Loaded query={log} empty={<p className="px-4 py-2.5 text-muted">Nothing is logged yet.</p>}>
        {(entries) => (
          <ol aria-label="Entries, newest first" tabIndex={0} className="max-h-96 divide-y overflow-y-auto">
            {entries.map((entry, index) => (
              <Entry key={index} entry={entry} />
            ))}
          </ol>
        )}
      </Loaded>
    </Section>
  );
}

function Entry({ entry: { time, level, message, details } }: { entry: MasterLogEntry }): ReactNode {
  return (
    <li className="px-4 py-2 text-sm">
      <div className="flex items-baseline gap-2">
        <Badge tone={TONES[level]}>{level}</Badge>
        <p className="min-w-0 flex-1 break-words">{message}</p>
        <time dateTime={time} className="shrink-0 text-muted tabular-nums">
          {formatMoment(Date.parse(time))}
        </time>
      </div>
      <pre className="mt-1 text-xs break-words whitespace-pre-wrap text-muted empty:hidden">
        {Object.entries(details).map(describeDetail).join('  ')}
      </pre>
    </li>
  );
}

function describeDetail([name, value]: [string, unknown]): string {
  const { stack } = Object(value) as { stack?: unknown };
  return typeof stack === 'string' ? stack : `${name}=${JSON.stringify(value)}`;
}
