import type { ReactNode } from 'react';

export const HEADING_HEIGHT = 56;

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
        className="sticky top-0 z-20 flex flex-col justify-center border-b bg-surface pr-1.5 pl-3"
      >
        {heading}
      </div>
      <div className="relative z-10 mx-1">{children}</div>
    </div>
  );
}
