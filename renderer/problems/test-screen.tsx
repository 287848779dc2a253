import { FlaskConical } from 'lucide-react';
import type { ReactNode } from 'react';
import { useSearchParams } from 'wouter';
import type { TestHistoryView } from '../../main/model/views/results/problem.ts';
import { namedPath } from '../api/paths.ts';
import { plural } from '../format/text.ts';
import { formatFinalDuration } from '../format/time.ts';
import { Badge } from '../ui/badge.tsx';
import { BuildLink } from '../ui/build-link.tsx';
import { Fact, Facts } from '../ui/facts.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { Screen } from '../ui/screen.tsx';
import { Source } from '../ui/source.tsx';
import { toneOf } from '../ui/status.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { TEST_LOOKS } from '../ui/test-tally.tsx';
import { Line } from '../ui/text.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { formatRate } from './flaky-tests.tsx';
import { MuteButton, muteInWords } from './mute-button.tsx';
import { useTestHistory } from './queries.ts';

type Run = TestHistoryView['runs'][number];

export function TestScreen({ builder }: { builder: string }): ReactNode {
  const [search] = useSearchParams();
  const test = { suite: search.get('suite') ?? '', name: search.get('name') ?? '' };
  const query = useTestHistory(builder, test);
  const history = query.data;
  return (
    <Screen
      title={test.name || 'Test'}
      trail={[{ text: builder, href: namedPath('builders', builder) }]}
      summary={history?.flaky && <Badge tone="caution">flaky</Badge>}
      actions={history && <MuteButton builder={builder} test={test} mute={history.mute} />}
    >
      <Loaded query={query}>{(loaded) => <History history={loaded} />}</Loaded>
    </Screen>
  );
}

function History({
  history: { builder, suite, runs, flipRate, mute },
}: {
  history: TestHistoryView;
}): ReactNode {
  if (runs.length === 0) {
    return (
      <Placeholder icon={FlaskConical} title="It has not run lately">
        None of the last 100 builds of {builder} reported this test.
      </Placeholder>
    );
  }
  const failures = runs.filter(({ status }) => status === 'failed').length;
  return (
    <>
      <Facts>
        {suite && <Fact name="Suite">{suite}</Fact>}
        <Fact name="Failed in">{`${failures} of ${plural(runs.length, 'run')}`}</Fact>
        <Fact name="Flip rate">{formatRate(flipRate)}</Fact>
        <Fact name="Oldest to newest">
          <div aria-hidden className="flex h-5 items-center gap-0.5">
            {runs.toReversed().map(({ number, status }) => (
              <span
                key={number}
                title={`#${number} ${status}`}
                data-tone={toneOf(TEST_LOOKS[status])}
                className={`w-1.5 rounded-xs bg-tone ${status === 'failed' ? 'h-4' : 'h-2.5'}`}
              />
            ))}
          </div>
        </Fact>
        {mute && <Fact name="Muted">{muteInWords(mute)}</Fact>}
      </Facts>
      <Table label="Runs" columns={columnsOf(builder)} rows={runs} keyOf={({ number }) => number} />
    </>
  );
}

function columnsOf(builder: string): Column<Run>[] {
  return [
    {
      heading: 'Build',
      width: 'w-28',
      cell: ({ number, status }) => (
        <BuildLink build={{ builder, number, result: TEST_LOOKS[status] }} label={`#${number}, ${status}`}>
          #{number}
        </BuildLink>
      ),
    },
    { heading: 'Result', cell: ({ status, message }) => <Line text={message ?? status} /> },
    { heading: 'Source', width: 'w-52', cell: (run) => <Source {...run} /> },
    {
      heading: 'Duration',
      width: 'w-24',
      cell: ({ durationMs }) => (durationMs === null ? '—' : formatFinalDuration(Math.round(durationMs))),
    },
    { heading: 'Started', width: 'w-32', cell: ({ startedAt }) => <RelativeTime time={startedAt} /> },
  ];
}
