import type { ReactNode } from 'react';
import { create } from 'zustand';
import { formatDuration, formatFinalDuration, formatMoment, formatRelative } from '../format/time.ts';

/**
 * One clock for the page, so that all times tick together. Select the text to show, to render only when it
 * changes.
 */
export const useNow = create<number>((set) => {
  setInterval(() => set(Date.now(), true), 1000);
  return Date.now();
});

export function RelativeTime({ time }: { time: string }): ReactNode {
  const ms = Date.parse(time);
  const text = useNow((now) => formatRelative(ms, now));
  return (
    <time dateTime={time} title={formatMoment(ms)} className="whitespace-nowrap tabular-nums">
      {text}
    </time>
  );
}

/** The time from `from` to `to`. It counts up while `to` is null. */
export function Duration({ from, to = null }: { from: string; to?: string | null }): ReactNode {
  const start = Date.parse(from);
  const text = useNow((now) =>
    to ? formatFinalDuration(Date.parse(to) - start) : formatDuration(now - start),
  );
  return <span className="whitespace-nowrap tabular-nums">{text}</span>;
}
