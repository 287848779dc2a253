import type { ReactNode } from 'react';
import { useKeptScroll } from '../history/use-kept-scroll.ts';

interface PaneProps {
  label: string;
  /** Shown beside the label. */
  detail?: ReactNode;
  action?: ReactNode;
  children: ReactNode;
}

/** A box with a heading, whose contents scroll. */
export function Pane({ label, detail, action, children }: PaneProps): ReactNode {
  const scroller = useKeptScroll(label);
  return (
    <div className="flex min-h-0 min-w-0 flex-1 flex-col overflow-hidden rounded-md border bg-surface">
      <div className="flex h-9 shrink-0 items-center gap-2 border-b pr-1 pl-3">
        <span className="shrink-0 text-sm font-semibold">{label}</span>
        <div className="min-w-0 flex-1">{detail}</div>
        {action}
      </div>
      <div
        role="region"
        aria-label={label}
        tabIndex={0}
        ref={scroller}
        className="min-h-0 flex-1 overflow-auto"
      >
        {children}
      </div>
    </div>
  );
}

export function Remark({ children }: { children: ReactNode }): ReactNode {
  return <p className="px-3 py-2 text-sm text-muted">{children}</p>;
}
