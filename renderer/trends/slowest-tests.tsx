import type { ReactNode } from 'react';
import type { SlowTest } from '../../main/model/views/builds/trends.ts';
import { placePath } from '../build/place.ts';
import { Badge } from '../ui/badge.tsx';
import { TextLink } from '../ui/links.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { ErrorText } from '../ui/text.tsx';
import { useSlowestTests } from './queries.ts';
import { formatValue } from './units.ts';

/** A smaller change than this is taken for noise. */
const NOTABLE = 0.25;

const COLUMNS: Column<SlowTest>[] = [
  {
    heading: 'Test',
    cell: ({ suite, name }) => (
      <div title={`${suite} ${name}`} className="truncate">
        {name} <span className="ml-1 text-sm text-muted">{suite}</span>
      </div>
    ),
  },
  {
    heading: 'Recent builds',
    width: 'w-34',
    kind: 'optional',
    cell: ({ history }) => <History values={history} />,
  },
  {
    heading: 'Usually',
    width: 'w-20',
    cell: ({ usualMs }) => <span className="text-muted tabular-nums">{formatValue('ms', usualMs)}</span>,
  },
  { heading: 'Latest', width: 'w-38', cell: (test) => <Latest {...test} /> },
];

export function SlowestTests({ builder, branch }: { builder: string; branch: string }): ReactNode {
  const { data, error } = useSlowestTests(builder, branch);
  const number = data?.builds.at(-1);
  if (!data || number === undefined) return error && <ErrorText>{error.message}</ErrorText>;
  return (
    <section
      aria-label="Slowest tests"
      className="isolate min-w-0 overflow-hidden rounded-lg border bg-surface"
    >
      <div className="flex items-baseline justify-between px-5 pt-3 text-sm">
        <h2 className="font-medium">Slowest tests</h2>
        <TextLink href={placePath({ builder, number }, { tab: 'tests' })}>All tests of #{number}</TextLink>
      </div>
      <div className="-mb-px">
        <Table
          label="Slowest tests"
          columns={COLUMNS}
          rows={data.tests}
          keyOf={({ suite, name }) => JSON.stringify([suite, name])}
        />
      </div>
    </section>
  );
}

function Latest({ durationMs, usualMs }: SlowTest): ReactNode {
  const change = usualMs ? durationMs / usualMs - 1 : 0;
  return (
    <div className="flex items-center gap-2 tabular-nums">
      <span className="font-medium whitespace-nowrap">{formatValue('ms', durationMs)}</span>
      {Math.abs(change) >= NOTABLE && (
        <Badge tone={change > 0 ? 'caution' : 'good'}>
          {change > 0 ? '+' : '−'}
          {Math.round(Math.abs(change) * 100).toLocaleString('en')}%
        </Badge>
      )}
    </div>
  );
}

function History({ values }: { values: SlowTest['history'] }): ReactNode {
  const longest = Math.max(...values.map(Number));
  return (
    <div
      role="img"
      aria-label={values.map((value) => formatValue('ms', value)).join(', ')}
      className="flex h-5 items-end gap-px"
    >
      {values.map((value, index) => (
        <div
          key={index}
          style={{ height: `${(Number(value) / longest) * 100}%` }}
          className="min-h-px w-1 rounded-t-[1px] bg-(--series-rest) last:bg-(--series-1)"
        />
      ))}
    </div>
  );
}
