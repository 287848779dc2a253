import type { ReactNode } from 'react';
import type { Removal } from '../../main/model/views/farm/config.ts';
import { ConfirmDialog } from '../commands/confirm-dialog.tsx';
import { Badge } from '../ui/badge.tsx';
import { useSections } from './queries.ts';

const LISTED_NAMES = 8;

interface RemovalDialogProps {
  question: string;
  removes: Removal[];
  save: () => Promise<unknown>;
  onClose: () => void;
}

/** Asks before a text is saved that takes entries out of the farm. */
export function RemovalDialog({ question, removes, save, onClose }: RemovalDialogProps): ReactNode {
  const sections = useSections().data;
  const removesBuilders = removes.some(({ section }) => section === 'builders');
  return (
    <ConfirmDialog question={question} confirm="Remove and save" run={save} onClose={onClose}>
      {removes.length > 0 && (
        <ul aria-label="What would go" className="divide-y rounded-md border">
          {removes.map(({ section, names }) => (
            <li key={section} className="grid grid-cols-[9rem_minmax(0,1fr)] items-baseline gap-2 px-3 py-2">
              <span className="flex items-center gap-2 font-medium">
                {sections?.find(({ key }) => key === section)?.label ?? section}
                <Badge tone="bad">{names.length.toLocaleString('en')}</Badge>
              </span>
              <span className="line-clamp-3 text-sm break-words">
                {names.slice(0, LISTED_NAMES).join(', ')}
                {names.length > LISTED_NAMES && ` and ${names.length - LISTED_NAMES} more`}
              </span>
            </li>
          ))}
        </ul>
      )}
      <p className="text-muted">
        {removesBuilders && 'Queued requests of these builders are cancelled, and past builds are kept. '}
        The present farm.yaml stays in the history.
      </p>
    </ConfirmDialog>
  );
}
