import { ChartLine } from 'lucide-react';
import type { ReactNode } from 'react';
import type { TrendsView } from '../../main/model/views/builds/trends.ts';
import { namedPath } from '../api/paths.ts';
import { plural } from '../format/text.ts';
import { formatDay } from '../format/time.ts';
import { Loaded } from '../ui/loaded.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { Screen } from '../ui/screen.tsx';
import { Choice, Menu, Toolbar } from '../ui/toolbar.tsx';
import { useParameter } from '../ui/use-parameter.ts';
import { Charts } from './charts.tsx';
import { FiguresTable } from './figures-table.tsx';
import { FlakiestTests } from './flakiest-tests.tsx';
import { RANGES, useTrends } from './queries.ts';
import { SlowestTests } from './slowest-tests.tsx';

const VIEWS = [
  { value: '', text: 'Charts' },
  { value: 'table', text: 'Table' },
];

export default function TrendsScreen({ builder }: { builder: string }): ReactNode {
  const [branch, setBranch] = useParameter('branch');
  const [wanted, setRange] = useParameter('range');
  const [view, setView] = useParameter('view');
  const range = RANGES.find(({ value }) => value === wanted) ?? RANGES[1];
  const query = useTrends(builder, branch, range);
  const branches = [...new Set(['', ...(query.data?.branches ?? []), branch])];

  return (
    <Screen
      title="Trends"
      trail={[
        { text: 'Builders', href: '/builders' },
        { text: builder, href: namedPath('builders', builder) },
      ]}
      summary={query.data && describeSpan(query.data, 'days' in range)}
    >
      <Toolbar>
        {branches.length > 1 && (
          <Menu
            label="Branch"
            value={branch}
            options={branches.map((value) => ({ value, text: value || 'All branches' }))}
            onChange={setBranch}
          />
        )}
        <Menu<string> label="Range" value={range.value} options={RANGES} onChange={setRange} />
        <span className="flex-1" />
        <Choice label="View" value={view === 'table' ? view : ''} options={VIEWS} onChange={setView} />
      </Toolbar>
      <Loaded query={query}>
        {(trends) =>
          trends.builds.length === 0 ? (
            <Placeholder icon={ChartLine} title="Nothing to chart yet">
              {branch || 'days' in range
                ? 'No finished build matches. Choose a longer range, or another branch.'
                : 'Each build that finishes adds a point. Tries and stopped builds do not.'}
            </Placeholder>
          ) : view === 'table' ? (
            <FiguresTable builder={builder} trends={trends} />
          ) : (
            <div className="flex flex-1 flex-col gap-3 bg-sunken p-4">
              <Charts builder={builder} trends={trends} />
              <SlowestTests builder={builder} branch={branch} />
              <FlakiestTests builder={builder} />
            </div>
          )
        }
      </Loaded>
    </Screen>
  );
}

function describeSpan({ builds, hasMore }: TrendsView, isByDays: boolean): string {
  if (builds.length === 0) return '';
  const days = [builds[0], builds.at(-1)].flatMap((build) =>
    build ? formatDay(Date.parse(build.startedAt)) : [],
  );
  const count = `${isByDays && hasMore ? 'the latest ' : ''}${plural(builds.length, 'build')}`;
  return `${count}, ${[...new Set(days)].join(' – ')}`;
}
