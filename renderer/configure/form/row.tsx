import { clsx } from 'clsx';
import { useId, type ReactNode } from 'react';
import { ErrorText } from '../../ui/text.tsx';
import type { Labelling } from './control-props.ts';

interface RowProps {
  label: string;
  help?: string;
  errors?: string[];
  /** True for a checkbox, whose label comes after it. */
  isTick?: boolean;
  children: (labelling: Labelling) => ReactNode;
}

/** A control with its label, its help and its errors. */
export function Row({ label, help, errors = [], isTick = false, children }: RowProps): ReactNode {
  const id = useId();
  const notesId = useId();
  const control = children({
    id,
    'aria-label': label,
    'aria-describedby': notesId,
    'aria-invalid': errors.length > 0,
  });
  return (
    <div className="grid grid-cols-1 gap-x-4 gap-y-1 @lg:grid-cols-[9rem_minmax(0,1fr)]">
      {!isTick && (
        <label htmlFor={id} className="h-fit text-sm font-medium @lg:pt-2">
          {label}
        </label>
      )}
      <div className="@lg:col-start-2">
        {isTick ? (
          <label className="flex w-fit cursor-pointer items-center gap-2 text-sm font-medium">
            {control}
            {label}
          </label>
        ) : (
          control
        )}
        <div id={notesId} className={clsx('empty:hidden', isTick ? 'pl-5.5' : 'mt-1')}>
          <Errors messages={errors} />
          {help && <p className="text-sm text-muted">{help.replaceAll('`', '')}</p>}
        </div>
      </div>
    </div>
  );
}

export function Errors({ messages }: { messages: string[] }): ReactNode {
  return [...new Set(messages)].map((message) => <ErrorText key={message}>{message}</ErrorText>);
}

export function Heading({ children, aside }: { children: string; aside?: ReactNode }): ReactNode {
  return (
    <div className="mt-2 flex min-h-11 items-end justify-between gap-3 border-t">
      <h2 className="font-semibold">{children}</h2>
      {aside}
    </div>
  );
}
