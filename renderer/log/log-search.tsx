import { ChevronDown, ChevronUp, CircleX } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useRef, useState } from 'react';
import { useShortcuts } from '../shortcuts/use-shortcuts.ts';
import { Button } from '../ui/button.tsx';
import { showToast } from '../ui/toasts.tsx';
import { SearchBox } from '../ui/toolbar.tsx';
import { useSettled } from '../ui/use-settled.ts';
import { type Lines, oneLine, parseLines } from './lines.ts';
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

/** ":120" goes to that line if there is one. Otherwise it is searched for, as a port may be. */
function linesNamedBy(typed: string, rows: number): Lines | undefined {
  const lines = typed.startsWith(':') ? parseLines(typed.slice(1)) : undefined;
  return lines && lines.first <= rows ? lines : undefined;
}

export function soughtText(typed: string, rows: number): string {
  return typed === ':' || linesNamedBy(typed, rows) ? '' : typed;
}

export function LogSearch({ params, rows, current, typed, onType, onMark }: LogSearchProps): ReactNode {
  const box = useRef<HTMLInputElement>(null);
  const sought = soughtText(typed, rows);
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

  function onKeyDown({ key, shiftKey, currentTarget }: KeyboardEvent<HTMLInputElement>): void {
    const lines = linesNamedBy(typed, rows);
    if (key === 'Enter' && lines) onMark(lines);
    else if (key === 'Enter') search.seek(current, shiftKey ? -1 : 1);
    if (key === 'Escape' || (key === 'Enter' && lines)) {
      onType('');
      currentTarget.blur();
    }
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
          search.seekLater(Math.ceil(current) - 1);
        }}
      >
        <span role="status" title={search.error?.message} className="text-xs whitespace-nowrap tabular-nums">
          {sought && describe(search, current, rows)}
        </span>
      </SearchBox>
      {sought && (
        <span className="flex">
          <Button
            variant="quiet"
            icon={ChevronUp}
            label="Previous match"
            onClick={() => search.seek(current, -1)}
          />
          <Button
            variant="quiet"
            icon={ChevronDown}
            label="Next match"
            onClick={() => search.seek(current, 1)}
          />
        </span>
      )}
      <Button
        variant="quiet"
        icon={CircleX}
        label={errors.error ? `Next error: ${errors.error.message}` : 'Next error'}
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
