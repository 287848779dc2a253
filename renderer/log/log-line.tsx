import { clsx } from 'clsx';
import { ChevronDown, ChevronRight } from 'lucide-react';
import { memo, type ReactNode } from 'react';
import type { LogRow } from '../../main/model/views/builds/log.ts';
import { formatClock, formatMoment } from '../format/time.ts';
import type { Tone } from '../ui/badge.tsx';
import { LinkedText } from '../ui/links.tsx';
import { parseAnsi } from './ansi.ts';
import { highlight } from './highlight.ts';
import { usePreferences } from './preferences.ts';

export const LINE_HEIGHT = 19;

const LABELS: Partial<Record<NonNullable<LogRow['marker']>, { text: string; tone: Tone }>> = {
  error: { text: 'Error: ', tone: 'bad' },
  warning: { text: 'Warning: ', tone: 'caution' },
  notice: { text: 'Notice: ', tone: 'active' },
  debug: { text: 'Debug: ', tone: 'odd' },
};

interface LogLineProps {
  number: number;
  /** The number of digits in the last line's number, so that all gutters are equally wide. */
  digits: number;
  /** Undefined while the row's page loads. */
  row: LogRow | undefined;
  /** Whether the row is the title of an open or a folded group, or one of a group's lines. */
  fold: 'open' | 'folded' | 'inside' | undefined;
  isMarked: boolean;
  sought: string;
}

export const LogLine = memo(function LogLine({
  number,
  digits,
  row,
  fold,
  isMarked,
  sought,
}: LogLineProps): ReactNode {
  const { times, wrap } = usePreferences();
  const isStderr = row?.stream === 'stderr';
  const label = row?.marker && LABELS[row.marker];
  const Chevron = fold === 'open' ? ChevronDown : ChevronRight;
  const wrapping = wrap ? 'min-w-0 wrap-anywhere whitespace-pre-wrap' : 'whitespace-pre';
  const text = <AnsiText text={row?.text ?? ''} sought={sought} />;
  return (
    <div
      data-stream={row?.stream}
      data-tone="caution"
      aria-current={isMarked ? 'location' : undefined}
      style={{ minHeight: LINE_HEIGHT, lineHeight: `${LINE_HEIGHT}px` }}
      className={clsx('flex', isMarked ? 'bg-tone-soft' : 'bg-sunken')}
    >
      <span
        aria-hidden
        data-line={number}
        data-tone="bad"
        title={row && `${row.stream}, ${formatMoment(Date.parse(row.time))}`}
        style={{ width: `${Math.max(digits, 2) + 3}ch` }}
        className={clsx(
          'sticky left-0 shrink-0 cursor-pointer border-r-2 pr-2 text-right select-none hover:underline',
          isStderr ? 'border-tone bg-tone-soft text-tone' : 'border-transparent bg-inherit text-muted',
        )}
      >
        {number}
      </span>
      {times && row && (
        <time dateTime={row.time} className="shrink-0 pl-2.5 text-muted select-none">
          {formatClock(Date.parse(row.time))}
        </time>
      )}
      {fold === 'open' || fold === 'folded' ? (
        <button
          type="button"
          data-title={number}
          aria-expanded={fold === 'open'}
          aria-label={row?.text ? undefined : 'Group'}
          className="flex min-w-0 grow cursor-pointer gap-1 pr-4 pl-2 text-left font-semibold hover:bg-hover"
        >
          <Chevron size={13} className="mt-0.75 text-muted" />
          <span className={wrapping}>{text}</span>
        </button>
      ) : (
        <span
          className={clsx(
            'pr-4 pl-2.5',
            wrapping,
            fold === 'inside' && 'ml-3.5 border-l border-line-strong',
            row?.stream === 'header' && 'text-link italic',
          )}
        >
          {label && (
            <span data-tone={label.tone} className="font-semibold text-tone">
              {label.text}
            </span>
          )}
          {row?.marker === 'more' && '  '}
          {text}
        </span>
      )}
    </div>
  );
});

/** One line of a program's output, in its colours. */
export function AnsiText({ text, sought = '' }: { text: string; sought?: string }): ReactNode {
  return highlight(parseAnsi(text), sought).map((run, index) =>
    run.isMatch ? (
      <mark key={index} className="bg-accent text-white">
        {run.text}
      </mark>
    ) : (
      <span key={index} style={run.style}>
        <LinkedText text={run.text} />
      </span>
    ),
  );
}
