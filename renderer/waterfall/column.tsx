import type { ReactNode } from 'react';

const NAME_HEIGHT = '56px';
/** The chart sets `--band` to the height of the band that names the repositories, which is 0 without one. */
export const HEADING_HEIGHT = `calc(${NAME_HEIGHT} + var(--band))`;

interface ColumnProps {
  label: string;
  heading: ReactNode;
  /** The column's cards, positioned on the time axis. */
  children: ReactNode;
}

export function Column({ label, heading, children }: ColumnProps): ReactNode {
  return (
    <div role="group" aria-label={label} className="min-w-0 border-r">
      <div
        style={{ height: HEADING_HEIGHT }}
        className="sticky top-0 z-20 flex flex-col justify-center border-b bg-surface pt-(--band) pr-1.5 pl-3"
      >
        {heading}
      </div>
      <div className="relative z-10 mx-1">{children}</div>
    </div>
  );
}
