import { ArrowDownToLine, FoldVertical, UnfoldVertical } from 'lucide-react';
import { type MouseEvent, type ReactNode, useEffect, useEffectEvent, useLayoutEffect } from 'react';
import { useLocation } from 'wouter';
import type { LogRowsView, LogView } from '../../main/model/views/builds/log.ts';
import { useKeptState } from '../history/use-kept-state.ts';
import { RowScroller } from '../rows/row-scroller.tsx';
import { useRowScroll } from '../rows/use-row-scroll.ts';
import { Button } from '../ui/button.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Toolbar } from '../ui/toolbar.tsx';
import { groupAt } from './folding.ts';
import { type Lines, oneLine, stretchTo } from './lines.ts';
import { LINE_HEIGHT, LogLine } from './log-line.tsx';
import { LogSearch, soughtText } from './log-search.tsx';
import { LogTools } from './log-tools.tsx';
import { endOf, findRow, pageStarts } from './paging.ts';
import { usePreferences } from './preferences.ts';
import { logKey, type LogParams, useLogPages, useTail } from './queries.ts';
import { useFolds } from './use-folds.ts';
import { useRevealMatch } from './use-reveal-match.ts';

interface LogProps {
  params: LogParams;
  label: string;
  /** The file name under which the log is saved. */
  file: string;
  /** Whether the log opens at its end, if no lines are marked. */
  startAtEnd: boolean;
  marked: Lines | undefined;
  /** The screen that shows this log with those lines marked. */
  linkTo: (lines?: Lines) => string;
  /** Called when the user does more than watch: scrolls back, searches, or points into the text. */
  onRead?: () => void;
}

export function LogViewer({ log, ...props }: LogProps & { log: LogView }): ReactNode {
  return <Loaded query={useTail(props.params, log)}>{(tail) => <Rows {...props} tail={tail} />}</Loaded>;
}

function Rows({
  params,
  label,
  file,
  startAtEnd,
  marked,
  linkTo,
  onRead,
  tail,
}: LogProps & { tail: LogRowsView }): ReactNode {
  const [, navigate] = useLocation();
  const name = logKey(params).join(' ');
  const [typed, setTyped] = useKeptState(`search of ${name}`, '');
  const { wrap } = usePreferences();
  // The log ends where the tail does, not where the master says, so that following it never shows blanks.
  const rows = endOf(tail);
  const markedRow = marked && Math.min(marked.first, rows) - 1;
  const { groups = [] } = tail;
  const { folding, isOpen, setOpen, uncover } = useFolds(name, rows, groups, marked);
  // The scroller counts only the rows that are not folded away.
  const markedIndex = markedRow === undefined ? undefined : folding.indexOf(markedRow);
  const scroll = useRowScroll(
    name,
    folding.count,
    LINE_HEIGHT,
    startAtEnd && !marked ? 'end' : { row: markedIndex ?? 0 },
  );
  const { start, end } = scroll.range;
  const drawn = Array.from({ length: end - start }, (_, offset) => folding.rowAt(start + offset));
  const starts = new Set(drawn.flatMap((row) => pageStarts({ start: row, end: row + 1 }, tail)));
  const pages = useLogPages(params, [...starts]);
  const loaded = [tail, ...pages.flatMap((page) => page.data ?? [])];
  const failed = pages.find((page) => page.isError);

  // After Back, a mark that was already revealed must not override the restored scroll position.
  const [revealedRow, setRevealedRow] = useKeptState(`revealed in ${name}`, markedRow);
  const reveal = useEffectEvent(() => {
    if (markedIndex !== undefined && markedRow !== revealedRow) scroll.reveal(markedIndex);
    setRevealedRow(markedRow);
  });
  useLayoutEffect(() => reveal(), [markedRow]);

  const sought = soughtText(typed);
  const revealMatch = useRevealMatch(
    scroll.frame.scroller,
    markedRow !== undefined && findRow(markedRow, loaded) ? markedRow : undefined,
  );

  const isBeingRead = !scroll.following || typed !== '';
  const reportReading = useEffectEvent(() => onRead?.());
  useEffect(() => {
    if (isBeingRead) reportReading();
  }, [isBeingRead]);

  function mark(lines?: Lines): void {
    navigate(linkTo(lines), { replace: true });
  }

  function jumpTo(lines: Lines): void {
    mark(lines);
    scroll.reveal(uncover(lines).indexOf(lines.first - 1));
    revealMatch(lines.first - 1);
  }

  function toggle(row: number): void {
    const group = groupAt(groups, row);
    // Revealing the title stops the view from following the end, which would carry the title away.
    if (group) scroll.reveal(setOpen([group], !isOpen(group)).indexOf(row));
  }

  const isAnyFolded = !groups.every(isOpen);
  function toggleAll(): void {
    const top = folding.rowAt(scroll.firstInView);
    scroll.reveal(setOpen(groups, isAnyFolded).indexOf(top));
  }

  function onClick({ target, shiftKey }: MouseEvent): void {
    const title = (target as HTMLElement).closest<HTMLElement>('[data-title]')?.dataset.title;
    if (title) toggle(Number(title) - 1);
    const line = Number((target as HTMLElement).dataset.line);
    if (!line) return;
    if (shiftKey && marked) mark(stretchTo(line, marked));
    else mark(marked?.first === line && marked.last === line ? undefined : oneLine(line));
  }

  const isMarkNear = markedRow !== undefined && drawn.includes(markedRow);
  return (
    <div className="@container relative flex min-h-0 flex-1 flex-col">
      <Toolbar>
        <LogSearch
          params={params}
          rows={rows}
          // Half a row back, so that the first visible row can itself be the next match.
          current={isMarkNear ? markedRow : folding.rowAt(scroll.firstInView) - 0.5}
          typed={typed}
          onType={setTyped}
          onMark={jumpTo}
        />
        {groups.length > 0 && (
          <Button
            variant="quiet"
            icon={isAnyFolded ? UnfoldVertical : FoldVertical}
            label={isAnyFolded ? 'Open all groups' : 'Fold all groups'}
            onClick={toggleAll}
          />
        )}
        <LogTools params={params} log={tail.log} file={file} marked={marked} link={linkTo(marked)} />
      </Toolbar>
      <div className="relative min-h-0 flex-1 bg-sunken">
        <RowScroller
          scroll={scroll}
          wide={!wrap}
          role="log"
          aria-label={label}
          // Scrolling adds rows too, and a screen reader must not announce those.
          aria-live="off"
          onClick={onClick}
          onPointerDown={onRead}
          className="absolute inset-x-0 inset-y-1.5 scroll-px-32 font-mono text-sm"
        >
          {(index) => {
            const row = folding.rowAt(index);
            const group = groupAt(groups, row);
            return (
              <LogLine
                key={row}
                number={row + 1}
                digits={String(rows).length}
                row={findRow(row, loaded)}
                fold={group && (row > group.first ? 'inside' : isOpen(group) ? 'open' : 'folded')}
                isMarked={marked !== undefined && row + 1 >= marked.first && row < marked.last}
                sought={sought}
              />
            );
          }}
        </RowScroller>
        {rows === 0 && (
          <p className="relative px-4 py-2 text-muted">
            {tail.log.complete ? 'No output.' : 'No output yet.'}
          </p>
        )}
        <div className="absolute right-6 bottom-5 flex gap-2">
          {failed && (
            <Button onClick={() => void failed.refetch()}>Some lines did not load. Try again</Button>
          )}
          {!scroll.following && (
            <Button icon={ArrowDownToLine} onClick={scroll.follow}>
              {tail.log.complete ? 'Jump to end' : 'Follow output'}
            </Button>
          )}
        </div>
      </div>
    </div>
  );
}
