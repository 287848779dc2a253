import { useId, type KeyboardEvent, type ReactNode } from 'react';
import type { BuildReference } from '../../main/model/views/fields.ts';
import type { TestPage, TestView } from '../../main/model/views/results/findings.ts';
import { formatFinalDuration } from '../format/time.ts';
import { useKeptState } from '../history/use-kept-state.ts';
import { MutedBadge } from '../problems/muted-badge.tsx';
import { RowScroller } from '../rows/row-scroller.tsx';
import { useRowScroll } from '../rows/use-row-scroll.ts';
import { Badge } from '../ui/badge.tsx';
import { Button } from '../ui/button.tsx';
import { StatusIcon } from '../ui/status.tsx';
import { TEST_LOOKS } from '../ui/test-tally.tsx';
import { TESTS_PER_PAGE, useLaterTests, type TestFilter } from './queries.ts';
import { TestDetails } from './test-details.tsx';

const ROW_HEIGHT = 32;
const MOVES: Record<string, number> = {
  ArrowDown: 1,
  ArrowUp: -1,
  PageDown: 10,
  PageUp: -10,
  End: Infinity,
  Home: -Infinity,
};

interface TestListProps {
  build: BuildReference;
  filter: TestFilter;
  first: TestPage;
}

export function TestList({ build, filter, first }: TestListProps): ReactNode {
  const selectedId = useId();
  const name = `tests ${JSON.stringify(filter)}`;
  const [selected, select] = useKeptState(`selected of ${name}`, 0);
  const scroll = useRowScroll(name, first.total, ROW_HEIGHT, { row: 0 });
  const pages = new Map([
    ...useLaterTests(build, filter, scroll.range),
    ...useLaterTests(build, filter, { start: selected, end: selected + 1 }),
  ]);
  const failed = [...pages.values()].find((page) => page?.isError);

  function testAt(index: number): TestView | undefined {
    const page = Math.floor(index / TESTS_PER_PAGE);
    return (page === 0 ? first : pages.get(page)?.data)?.items[index % TESTS_PER_PAGE];
  }

  function onKeyDown(event: KeyboardEvent): void {
    const move = MOVES[event.key];
    if (move === undefined) return;
    event.preventDefault();
    const index = Math.max(0, Math.min(first.total - 1, selected + move));
    select(index);
    scroll.reveal(index);
  }

  const shown = testAt(selected);
  return (
    <div className="flex min-h-0 flex-1">
      <div className="flex w-1/2 max-w-160 flex-col border-r">
        <RowScroller
          scroll={scroll}
          role="listbox"
          aria-label="Tests"
          aria-activedescendant={
            selected >= scroll.range.start && selected < scroll.range.end ? selectedId : undefined
          }
          onKeyDown={onKeyDown}
          className="min-h-0 flex-1"
        >
          {(index) => (
            <div
              key={index}
              id={index === selected ? selectedId : undefined}
              role="option"
              aria-selected={index === selected}
              aria-posinset={index + 1}
              aria-setsize={first.total}
              onClick={() => select(index)}
              style={{ minHeight: ROW_HEIGHT }}
              className="cursor-pointer py-1.5 pr-3 pl-5 hover:bg-canvas aria-selected:bg-hover"
            >
              <TestRow builder={build.builder} test={testAt(index)} />
            </div>
          )}
        </RowScroller>
        {failed && <Button onClick={() => void failed.refetch()}>Some tests did not load. Try again</Button>}
      </div>
      {shown && <TestDetails key={shown.id} build={build} test={shown} />}
    </div>
  );
}

function TestRow({ builder, test }: { builder: string; test: TestView | undefined }): ReactNode {
  if (!test) return <span className="sr-only">Loading</span>;
  const { status, suite, name, flaky, muted, durationMs, message } = test;
  return (
    <>
      <div className="flex items-center gap-2">
        <StatusIcon status={TEST_LOOKS[status]} />
        <span title={`${suite} ${name}`} className="flex-1 truncate">
          {name} <span className="ml-1 text-sm text-muted">{suite}</span>
        </span>
        <span className="sr-only">{status}</span>
        {flaky && <Badge tone="caution">flaky</Badge>}
        {muted && <MutedBadge builder={builder} test={test} />}
        <span className="text-xs text-muted tabular-nums">
          {durationMs !== null && formatFinalDuration(Math.round(durationMs))}
        </span>
      </div>
      {status === 'failed' && <div className="truncate pl-5.5 text-sm text-muted">{message}</div>}
    </>
  );
}
