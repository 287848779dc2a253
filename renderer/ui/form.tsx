import { clsx } from 'clsx';
import { useId, type ComponentProps, type ReactNode } from 'react';
import { Button, ButtonRow } from './button.tsx';
import { ErrorText } from './text.tsx';

export const CONTROL =
  'w-full rounded-md border border-line-strong bg-sunken px-2.5 py-1.5 placeholder:text-muted';

/** Gives a field's text, trimmed unless it is a password, or nothing if it was left empty. */
export type FieldReader = (name: string) => string | undefined;

export function readerOf(form: HTMLFormElement): FieldReader {
  const values = new FormData(form);
  return (name) => {
    const value = values.get(name);
    const control = form.elements.namedItem(name);
    const isExact = control instanceof HTMLInputElement && control.type === 'password';
    return (typeof value === 'string' && (isExact ? value : value.trim())) || undefined;
  };
}

interface FormProps {
  submit: string;
  busy: boolean;
  error: string | undefined;
  onSubmit: (field: FieldReader) => void;
  onCancel?: () => void;
  children: ReactNode;
}

export function Form({ submit, busy, error, onSubmit, onCancel, children }: FormProps): ReactNode {
  return (
    <form
      className="flex flex-col gap-3"
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit(readerOf(event.currentTarget));
      }}
    >
      {children}
      <div role="alert">{error && <ErrorText>{error}</ErrorText>}</div>
      <ButtonRow>
        {onCancel && <Button onClick={onCancel}>Cancel</Button>}
        <Button type="submit" variant="primary" busy={busy}>
          {submit}
        </Button>
      </ButtonRow>
    </form>
  );
}

interface FieldProps extends Pick<
  ComponentProps<'input'>,
  | 'name'
  | 'placeholder'
  | 'required'
  | 'type'
  | 'min'
  | 'max'
  | 'defaultValue'
  | 'autoFocus'
  | 'autoComplete'
  | 'minLength'
> {
  label: string;
  /** Offered as the user types. Other text is still accepted. */
  suggestions?: readonly string[];
  /** The only values that are accepted. */
  choices?: readonly string[];
  hint?: string;
  multiline?: boolean;
  onChange?: (event: { target: { value: string } }) => void;
}

export function Field({
  label,
  hint,
  suggestions,
  choices,
  multiline = false,
  ...attributes
}: FieldProps): ReactNode {
  const id = useId();
  const hintId = useId();
  const listId = useId();
  const control = {
    autoComplete: 'off',
    ...attributes,
    id,
    'aria-describedby': hint && hintId,
    spellCheck: false,
    className: clsx(CONTROL, multiline && 'font-mono text-sm'),
  };
  return (
    <div className="flex min-w-0 flex-col gap-1">
      <label htmlFor={id} className="text-sm font-medium">
        {label}
      </label>
      {choices ? (
        <select {...control}>{optionsOf(choices)}</select>
      ) : multiline ? (
        <textarea rows={3} {...control} />
      ) : (
        <input {...control} list={suggestions && listId} />
      )}
      {suggestions && <datalist id={listId}>{optionsOf(suggestions)}</datalist>}
      {hint && (
        <p id={hintId} className="text-sm text-muted">
          {hint}
        </p>
      )}
    </div>
  );
}

function optionsOf(values: readonly string[]): ReactNode {
  return values.map((value) => <option key={value}>{value}</option>);
}

type TickProps = Pick<ComponentProps<'input'>, 'name' | 'checked' | 'defaultChecked' | 'onChange'>;

export function Tick({
  label,
  hint,
  ...attributes
}: TickProps & { label: string; hint?: string }): ReactNode {
  return (
    <label className="flex min-w-0 cursor-pointer items-start gap-2 py-0.5 text-sm leading-5">
      <input type="checkbox" className="mt-0.75 size-3.5 shrink-0 accent-accent" {...attributes} />
      <span className="flex min-w-0 flex-wrap gap-x-2 *:min-w-0 *:break-words">
        <span className="font-medium">{label}</span>
        {hint && <span className="text-muted">{hint}</span>}
      </span>
    </label>
  );
}
