import { CalendarClock, X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useSearchParams } from 'wouter';
import { formatMoment } from '../format/time.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Field, type FieldReader, Form } from '../ui/form.tsx';

type Span = Record<'from' | 'until', string | null>;

const HOUR = 3_600_000;
const RECENT = { 'Last hour': HOUR, 'Last 24 hours': 24 * HOUR, 'Last 7 days': 7 * 24 * HOUR };

/** The time span that the URL asks for. */
export function useSpan(): Span {
  const [search] = useSearchParams();
  const timeIn = (name: string): string | null => new Date(search.get(name) ?? '').toJSON();
  return { from: timeIn('from'), until: timeIn('until') };
}

/** Chooses a time span, and shows the one that is chosen. */
export function TimeSpan(): ReactNode {
  const [search, setSearch] = useSearchParams();
  const [isChoosing, setIsChoosing] = useState(false);
  const span = useSpan();
  const [start, end] = [span.from, span.until].map((time) => time && formatMoment(Date.parse(time)));
  const text = start && end ? `${start} to ${end}` : start ? `Since ${start}` : end && `Until ${end}`;

  function choose(chosen: Span): void {
    const next = new URLSearchParams(search);
    for (const [name, time] of Object.entries(chosen)) {
      if (time) next.set(name, time);
      else next.delete(name);
    }
    setSearch(next);
    setIsChoosing(false);
  }

  return (
    <>
      <Button
        variant="quiet"
        icon={CalendarClock}
        label="Choose a time span"
        onClick={() => setIsChoosing(true)}
      />
      {text && (
        <div className="flex max-w-52 min-w-0 items-center rounded-md bg-hover pl-2.5 wide:max-w-none">
          <span title={text} className="truncate">
            {text}
          </span>
          <Button
            variant="quiet"
            icon={X}
            label="Show all times"
            onClick={() => choose({ from: null, until: null })}
          />
        </div>
      )}
      {isChoosing && <SpanDialog span={span} onChoose={choose} onClose={() => setIsChoosing(false)} />}
    </>
  );
}

interface SpanDialogProps {
  span: Span;
  onChoose: (span: Span) => void;
  onClose: () => void;
}

function SpanDialog({ span, onChoose, onClose }: SpanDialogProps): ReactNode {
  const [error, setError] = useState<string>();

  function submit(field: FieldReader): void {
    const timeIn = (name: string): string | null => new Date(field(name) ?? '').toJSON();
    const [from, until] = [timeIn('from'), timeIn('until')];
    if (from && until && from >= until) setError('The span must end after it begins.');
    else onChoose({ from, until });
  }

  return (
    <Dialog title="Time span" onClose={onClose}>
      <Form submit="Show" busy={false} error={error} onSubmit={submit} onCancel={onClose}>
        <div className="flex gap-1.5">
          {Object.entries(RECENT).map(([label, length]) => (
            <Button
              key={label}
              onClick={() => onChoose({ from: new Date(Date.now() - length).toJSON(), until: null })}
            >
              {label}
            </Button>
          ))}
        </div>
        <div className="grid grid-cols-2 gap-3">
          <Field name="from" label="From" type="datetime-local" defaultValue={asLocal(span.from)} />
          <Field name="until" label="Until" type="datetime-local" defaultValue={asLocal(span.until)} />
        </div>
        <p className="text-sm text-muted">In your own time zone. Either may be left empty.</p>
      </Form>
    </Dialog>
  );
}

/** A time as a `datetime-local` input takes it. */
function asLocal(time: string | null): string {
  if (time === null) return '';
  const date = new Date(time);
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toJSON().slice(0, 16);
}
