import { ListChecks, SearchX, Timer } from 'lucide-react';
import { useRef, type ReactNode } from 'react';
import type { BuildDetail } from '../../main/model/views/builds/build.ts';
import { plural } from '../format/text.ts';
import { useKeptState } from '../history/use-kept-state.ts';
import { useShortcuts } from '../shortcuts/use-shortcuts.ts';
import { Button } from '../ui/button.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { countTests, TEST_STATUSES } from '../ui/test-tally.tsx';
import { Choice, SearchBox, Toolbar } from '../ui/toolbar.tsx';
import { useSettled } from '../ui/use-settled.ts';
import { useFirstTests, type TestFilter } from './queries.ts';
import { TestList } from './test-list.tsx';

const STATUS_NAMES = { failed: 'Failed', passed: 'Passed', skipped: 'Skipped' };
const UNNAMED = 'Many runners name only the tests that fail, unless they are run with a verbose option.';

export function BuildTests({ build }: { build: BuildDetail }): ReactNode {
  const box = useRef<HTMLInputElement>(null);
  const [typed, setTyped] = useKeptState('test search', '');
  const [status, setStatus] = useKeptState<TestFilter['status']>('test status', '');
  const [isSlowestFirst, setSlowestFirst] = useKeptState('slowest tests first', false);
  const filter: TestFilter = {
    search: useSettled(typed.trim()),
    status,
    order: isSlowestFirst ? 'slowest' : 'status',
  };
  const first = useFirstTests(build, filter);
  useShortcuts({ search: () => box.current?.select() });
  const counted = status ? build.tests[status] : countTests(build.tests);
  // While a build runs, its counts and its list may be from different moments.
  const isComparable = build.result !== null && !filter.search && !first.isFetching;
  const unlisted = isComparable && first.data ? counted - first.data.total : 0;

  return (
    <>
      <Toolbar>
        <SearchBox ref={box} label="Filter tests" value={typed} onChange={setTyped}>
          <span role="status" className="text-xs tabular-nums">
            {filter.search && first.data && `${first.data.total.toLocaleString('en')} found`}
          </span>
        </SearchBox>
        <Choice
          label="Status"
          value={status}
          onChange={setStatus}
          options={[
            { value: '', text: 'All', count: countTests(build.tests) },
            ...TEST_STATUSES.map((value) => ({
              value,
              text: STATUS_NAMES[value],
              count: build.tests[value],
            })),
          ]}
        />
        <Button
          variant="quiet"
          icon={Timer}
          pressed={isSlowestFirst}
          onClick={() => setSlowestFirst(!isSlowestFirst)}
        >
          Slowest first
        </Button>
        {unlisted > 0 && unlisted < counted && (
          <span title={UNNAMED} className="ml-auto truncate text-sm text-muted">
            {plural(unlisted, 'test')} counted, but not named
          </span>
        )}
      </Toolbar>
      <Loaded query={first}>
        {(page) =>
          page.total > 0 ? (
            <TestList key={JSON.stringify(filter)} build={build} filter={filter} first={page} />
          ) : unlisted > 0 ? (
            <Placeholder icon={ListChecks} title={`${plural(unlisted, 'test')} counted, but not named`}>
              {UNNAMED}
            </Placeholder>
          ) : (
            <Placeholder icon={SearchX} title="No test matches">
              The filter looks in the names of suites and tests.
            </Placeholder>
          )
        }
      </Loaded>
    </>
  );
}
