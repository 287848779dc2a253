import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { useSearchParams } from 'wouter';
import { formatMoment } from '../format/time.ts';
import { Button } from '../ui/button.tsx';

type Span = Record<'from' | 'until', string | null>;

/** The time span that the URL asks for. */
export function useSpan(): Span {
  const [search] = useSearchParams();
  const timeIn = (name: string): string | null => new Date(search.get(name) ?? '').toJSON();
  return { from: timeIn('from'), until: timeIn('until') };
}

/** Shows the chosen time span, if there is one. */
export function TimeSpan(): ReactNode {
  const [search, setSearch] = useSearchParams();
  const { from, until } = useSpan();
  const [start, end] = [from, until].map((time) => time && formatMoment(Date.parse(time)));
  if (!start && !end) return null;
  const text = start && end ? `${start} to ${end}` : start ? `Since ${start}` : `Until ${end ?? ''}`;
  const clear = (): void =>
    setSearch(new URLSearchParams([...search].filter(([name]) => name !== 'from' && name !== 'until')));
  return (
    <div className="flex min-w-0 items-center rounded-md bg-hover pl-2.5">
      <span title={text} className="truncate">
        {text}
      </span>
      <Button variant="quiet" icon={X} label="Show all times" onClick={clear} />
    </div>
  );
}
