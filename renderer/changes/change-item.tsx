import { ChevronRight } from 'lucide-react';
import { useId, type ReactNode } from 'react';
import type { ChangeView } from '../../main/model/views/starting/change.ts';
import { authorName, subjectOf } from '../format/text.ts';
import { useKeptState } from '../history/use-kept-state.ts';
import { Source } from '../ui/source.tsx';
import { Line } from '../ui/text.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { ChangeDetails } from './change-details.tsx';

interface ChangeItemProps {
  change: ChangeView;
  startsOpen?: boolean;
  /** Shown beside the change. */
  children?: ReactNode;
}

export function ChangeItem({ change, startsOpen = false, children }: ChangeItemProps): ReactNode {
  const [open, setOpen] = useKeptState(`change ${change.id} is open`, startsOpen);
  const detailsId = useId();
  const subject = subjectOf(change.comments);

  return (
    <li className="border-b px-5 py-2">
      <div className="flex items-center gap-6">
        <div className="min-w-0 flex-1">
          <button
            type="button"
            aria-expanded={open}
            aria-controls={detailsId}
            onClick={() => setOpen(!open)}
            className="flex max-w-full cursor-pointer items-center gap-1.5 font-medium"
          >
            <ChevronRight size={14} className={open ? 'rotate-90 text-muted' : 'text-muted'} />
            <span className="truncate">{subject}</span>
          </button>
          <div className="flex gap-3 pl-5 text-sm whitespace-nowrap text-muted *:min-w-0 *:flex-nowrap">
            <Line text={authorName(change.who)} className="max-w-1/4 shrink-0" />
            <Source repository={change.repository} branch={change.branch} revision={change.revision} />
            <span className="shrink-0">
              <RelativeTime time={change.when} />
            </span>
          </div>
        </div>
        {children && <div className="w-2/5 shrink-0">{children}</div>}
      </div>
      <div id={detailsId}>{open && <ChangeDetails listed={change} />}</div>
    </li>
  );
}
