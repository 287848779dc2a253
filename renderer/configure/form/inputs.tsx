import { clsx } from 'clsx';
import { ChevronDown } from 'lucide-react';
import { useId, type ComponentProps, type ReactNode } from 'react';
import { CONTROL } from '../../ui/form.tsx';

const LOOK = clsx(CONTROL, 'min-h-8.5 min-w-0 aria-invalid:border-(--red)');

type Typed<Tag extends 'input' | 'textarea' | 'select'> = Omit<ComponentProps<Tag>, 'onChange' | 'value'> & {
  value: string;
  onChange: (text: string) => void;
};

export function Input({ onChange, className, ...attributes }: Typed<'input'>): ReactNode {
  return (
    <input
      autoComplete="off"
      spellCheck={false}
      {...attributes}
      className={clsx(LOOK, className)}
      onChange={(event) => onChange(event.target.value)}
    />
  );
}

/** A text area that grows with its text. */
export function TextArea({ onChange, ...attributes }: Typed<'textarea'>): ReactNode {
  return (
    <textarea
      spellCheck={false}
      rows={attributes.value.split('\n').length}
      {...attributes}
      className={clsx(LOOK, 'block field-sizing-content max-h-80 resize-none font-mono text-sm leading-5')}
      onChange={(event) => onChange(event.target.value)}
    />
  );
}

export function Select({ onChange, ...attributes }: Typed<'select'>): ReactNode {
  return (
    <div className="relative max-w-64">
      <select
        {...attributes}
        className={clsx(LOOK, 'cursor-pointer appearance-none truncate pr-7')}
        onChange={(event) => onChange(event.target.value)}
      />
      <ChevronDown size={13} className="pointer-events-none absolute top-2.75 right-2 text-muted" />
    </div>
  );
}

interface SegmentsProps<Value extends string> {
  label: string;
  options: Record<Value, string>;
  value: Value;
  onChange: (value: Value) => void;
}

/** A few choices side by side. */
export function Segments<Value extends string>({
  label,
  options,
  value,
  onChange,
}: SegmentsProps<Value>): ReactNode {
  const name = useId();
  return (
    <div
      role="radiogroup"
      aria-label={label}
      className="flex w-fit shrink-0 flex-wrap rounded-md bg-hover p-0.5"
    >
      {(Object.keys(options) as Value[]).map((option) => (
        <label
          key={option}
          className="relative rounded px-2 py-0.5 text-sm font-medium text-muted outline-link has-checked:bg-raised has-checked:text-ink has-checked:shadow-xs has-focus-visible:outline-2"
        >
          <input
            type="radio"
            name={name}
            checked={option === value}
            onChange={() => onChange(option)}
            className="absolute inset-0 size-full cursor-pointer opacity-0"
          />
          {options[option]}
        </label>
      ))}
    </div>
  );
}
