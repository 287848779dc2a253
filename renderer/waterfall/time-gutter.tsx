import type { ReactNode } from 'react';
import { formatClock, formatDay, formatDuration } from '../format/time.ts';
import { HEADING_HEIGHT } from './column.tsx';
import { FOLD_HEIGHT, type Fold, type Tick } from './time-axis.ts';

const MINUTE_MS = 60_000;
/** A label is centred on its time, which would put the first one half under the heading. */
const FIRST_LABEL_Y = 12;

export function TimeGutter({ ticks, now }: { ticks: Tick[]; now: number }): ReactNode {
  return (
    <div aria-hidden className="sticky left-0 z-30 border-r bg-surface text-xs text-muted tabular-nums">
      <div style={{ height: HEADING_HEIGHT }} className="sticky top-0 z-10 border-b bg-surface" />
      <div className="relative">
        {ticks.map(({ y, time }, index) => {
          const day = formatDay(time);
          return (
            <div
              key={index}
              style={{ top: Math.max(y, FIRST_LABEL_Y) }}
              className="absolute right-2 -mt-2 text-right"
            >
              {formatClock(time)}
              {day !== formatDay(ticks[index - 1]?.time ?? now) && (
                <div className="font-medium text-ink">{day}</div>
              )}
            </div>
          );
        })}
      </div>
    </div>
  );
}

export function Folds({ folds }: { folds: Fold[] }): ReactNode {
  return folds.map(({ top, idleMs }, index) => (
    <div
      key={index}
      style={{ top, marginTop: HEADING_HEIGHT, height: FOLD_HEIGHT }}
      className="absolute inset-x-0 flex items-center border-y border-dashed bg-canvas text-xs text-muted"
    >
      <span className="sticky left-20">Idle for {formatDuration(idleMs - (idleMs % MINUTE_MS))}</span>
    </div>
  ));
}
