import { ChevronDown, ChevronUp, CircleX, CornerDownLeft } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useRef, useState } from 'react';
import { useShortcuts } from '../shortcuts/use-shortcuts.ts';
import { Button } from '../ui/button.tsx';
import { showToast } from '../ui/toasts.tsx';
import { SearchBox } from '../ui/toolbar.tsx';
import { useSettled } from '../ui/use-settled.ts';
import { formatLines, type Lines, oneLine, parseLines } from './lines.ts';
import type { LogParams } from './queries.ts';
import { type Search, useSearch } from './use-search.ts';

interface LogSearchProps {
  params: LogParams;
  rows: number;
  /** The row from which the next match is sought. */
  current: number;
  typed: string;
  onType: (text: string) => void;
  onMark: (lines: Lines) => void;
}

/** ":120" names that line if there is one. It is searched for as well, since it may be a port. */
function linesNamedBy(typed: string, rows: number): Lines | undefined {
  const lines = typed.startsWith(':') ? parseLines(typed.slice(1)) : undefined;
  return lines && lines.first <= rows ? lines : undefined;
}

export function soughtText(typed: string): string {
  return typed === ':' ? '' : typed;
}

export function LogSearch({ params, rows, current, typed, onType, onMark }: LogSearchProps): ReactNode {
  const box = useRef<HTMLInputElement>(null);
  const sought = soughtText(typed);
  const lines = linesNamedBy(typed, rows);
  const text = useSettled(sought);
  const [wantsErrors, setWantsErrors] = useState(false);

  const search = useSearch({
    params,
    text,
    enabled: text !== '' && text === typed,
    onFound: (row) => row !== 'none' && onMark(oneLine(row + 1)),
  });
  const errors = useSearch({
    params,
    text: '',
    enabled: wantsErrors,
    onFound: (row) =>
      row === 'none'
        ? showToast({ status: 'success', text: 'No line of this log looks like an error.' })
        : onMark(oneLine(row + 1)),
  });

  function seekError(direction: 1 | -1): void {
    setWantsErrors(true);
    errors.seek(current, direction);
  }

  function leave(destination?: Lines): void {
    if (destination) onMark(destination);
    onType('');
    box.current?.blur();
  }

  function onKeyDown({ key, shiftKey }: KeyboardEvent<HTMLInputElement>): void {
    if (key === 'Escape') leave();
    else if (key === 'Enter' && lines) leave(lines);
    else if (key === 'Enter') search.seek(current, shiftKey ? -1 : 1);
  }

  useShortcuts({
    search: () => box.current?.select(),
    goToLine: () => {
      onType(':');
      box.current?.focus();
    },
    nextMatch: () => search.seek(current, 1),
    previousMatch: () => search.seek(current, -1),
    nextError: () => seekError(1),
    previousError: () => seekError(-1),
  });

  return (
    <>
      <SearchBox
        ref={box}
        label="Search the log"
        value={typed}
        onKeyDown={onKeyDown}
        onChange={(value) => {
          onType(value);
          // Text such as ":120" may be a line number or a search, so the view does not move until the user chooses.
          search.seekLater(linesNamedBy(value, rows) ? null : Math.ceil(current) - 1);
        }}
      >
        <span role="status" title={search.error?.message} className="text-xs whitespace-nowrap tabular-nums">
          {sought && describe(search, current, rows)}
        </span>
      </SearchBox>
      {lines && (
        // Under the box, since the toolbar of a narrow window has no room.
        <span className="absolute top-11 left-3 z-10 flex rounded-md shadow-lg">
          <Button icon={CornerDownLeft} onClick={() => leave(lines)}>
            Go to line {formatLines(lines)}
          </Button>
        </span>
      )}
      {sought && (
        <span className="flex">
          <Button
            variant="quiet"
            icon={ChevronUp}
            label="Previous match"
            repeats
            onClick={() => search.seek(current, -1)}
          />
          <Button
            variant="quiet"
            icon={ChevronDown}
            label="Next match"
            repeats
            onClick={() => search.seek(current, 1)}
          />
        </span>
      )}
      <Button
        variant="quiet"
        icon={CircleX}
        label={errors.error ? `Next error: ${errors.error.message}` : 'Next error'}
        repeats
        onClick={() => seekError(1)}
      >
        <span className="@max-xl:sr-only">
          {wantsErrors && errors.matches.state === 'searching'
            ? describe(errors, current, rows)
            : 'Next error'}
        </span>
      </Button>
    </>
  );
}

function describe(
  { matches: { rows, searched, state }, error }: Search,
  current: number,
  all: number,
): string {
  if (error) return 'Search failed';
  if (state === 'searching')
    return `Searching ${Math.min(99, Math.floor((100 * searched) / Math.max(all, 1)))}%`;
  if (rows.length === 0) return 'No matches';
  const count = rows.length.toLocaleString('en') + (state === 'full' ? '+' : '');
  const index = rows.indexOf(current);
  return index < 0 ? `${count} found` : `${(index + 1).toLocaleString('en')} of ${count}`;
}
