import { clsx } from 'clsx';
import { Check, ChevronRight, X } from 'lucide-react';
import { type ReactNode } from 'react';
import type { ChangedCoverage, ChangedFile } from '../../main/model/views/results/coverage.ts';
import { type DiffLine, diffLines } from '../diff/diff-lines.ts';
import { plural } from '../format/text.ts';
import { useKeptState } from '../history/use-kept-state.ts';
import { Badge } from '../ui/badge.tsx';
import { Line } from '../ui/text.tsx';

const OPEN_AT_FIRST = 10;
const MAX_FILES = 500;
const MAX_NUMBERS = 200;

const COVERED = { tone: 'good', Icon: Check, label: 'covered' };
const UNCOVERED = { tone: 'bad', Icon: X, label: 'not covered' };
type Mark = typeof COVERED;

/** The diff of each changed file, from the one with the most uncovered lines. */
export function ChangedLines({ changed }: { changed: ChangedCoverage }): ReactNode {
  const files = changed.files.toSorted(
    (one, other) => other.uncoveredLines.length - one.uncoveredLines.length,
  );
  return (
    <div className="flex flex-col gap-2">
      {files.slice(0, MAX_FILES).map((file, index) => (
        <FileDiff
          key={file.path}
          file={file}
          startsOpen={index < OPEN_AT_FIRST && file.covered < file.lines}
        />
      ))}
      {files.length > MAX_FILES && (
        <p className="text-sm text-muted">and {plural(files.length - MAX_FILES, 'more file')}</p>
      )}
      {changed.truncated && (
        <p className="text-sm text-muted">The diff is too large, so only its beginning was read.</p>
      )}
    </div>
  );
}

function FileDiff({ file, startsOpen }: { file: ChangedFile; startsOpen: boolean }): ReactNode {
  const [isOpen, setOpen] = useKeptState(`coverage of ${file.path} is open`, startsOpen);
  const { path, lines, covered } = file;
  return (
    <div className="overflow-hidden rounded-lg border">
      <button
        type="button"
        aria-expanded={isOpen}
        onClick={() => setOpen(!isOpen)}
        className="flex h-9 w-full cursor-pointer items-center gap-2 bg-canvas px-3 text-left text-sm -outline-offset-2 hover:bg-hover"
      >
        <ChevronRight size={13} className={clsx('shrink-0 text-muted', isOpen && 'rotate-90')} />
        <Line text={path} className="flex-1 font-medium" />
        {covered < lines ? (
          <Badge tone="bad">{`${lines - covered} of ${lines} not covered`}</Badge>
        ) : (
          <Badge tone="good">{`${plural(lines, 'line')} covered`}</Badge>
        )}
      </button>
      {isOpen && (
        <div
          role="region"
          aria-label={`Changes to ${path}`}
          tabIndex={0}
          className="overflow-x-auto border-t -outline-offset-2"
        >
          {file.diff === undefined ? <TooLarge file={file} /> : <MarkedHunks file={file} diff={file.diff} />}
        </div>
      )}
    </div>
  );
}

/** The hunks that have a measured line. */
function MarkedHunks({ file, diff }: { file: ChangedFile; diff: string }): ReactNode {
  const marks = new Map([
    ...file.coveredLines.map((number) => [number, COVERED] as const),
    ...file.uncoveredLines.map((number) => [number, UNCOVERED] as const),
  ]);
  const markOf = ({ kind, number }: DiffLine): Mark | undefined =>
    kind === 'added' ? marks.get(number ?? 0) : undefined;
  const lines = diff
    .split(/^(?=@@ )/m)
    .map(diffLines)
    .filter((hunk) => hunk.some(markOf))
    .flat();
  return (
    <div className="w-max min-w-full font-mono text-sm [tab-size:4]">
      {lines.map((line, index) =>
        line.kind === 'note' ? (
          <div key={index} className="bg-sunken py-1 pr-4 pl-23 whitespace-pre text-muted">
            {line.text}
          </div>
        ) : (
          <MarkedLine key={index} line={line} mark={markOf(line)} />
        ),
      )}
    </div>
  );
}

/** Colour shows coverage here, so added and removed lines differ only by their sign and their text style. */
function MarkedLine({ line: { kind, number, text }, mark }: { line: DiffLine; mark?: Mark }): ReactNode {
  return (
    <div data-tone={mark?.tone} className={clsx('flex items-center pr-4', mark && 'bg-tone-soft')}>
      <span className="w-12 shrink-0 text-right text-muted select-none">{kind !== 'removed' && number}</span>
      <span className="flex w-7 shrink-0 justify-center text-tone">
        {mark && <mark.Icon size={12} strokeWidth={3} role="img" aria-label={mark.label} />}
      </span>
      <span className="w-4 shrink-0 text-muted select-none">{text.charAt(0)}</span>
      <span
        className={clsx(
          'whitespace-pre',
          kind !== 'added' && 'text-muted',
          kind === 'removed' && 'line-through decoration-line-strong',
        )}
      >
        {text.slice(1)}
      </span>
    </div>
  );
}

function TooLarge({ file: { uncoveredLines } }: { file: ChangedFile }): ReactNode {
  const numbers =
    uncoveredLines.slice(0, MAX_NUMBERS).join(', ') + (uncoveredLines.length > MAX_NUMBERS ? ', …' : '');
  return (
    <p className="px-3 py-2 text-sm text-muted">
      Its diff is too large to show. {numbers && `These lines are not covered: ${numbers}`}
    </p>
  );
}
