import { clsx } from 'clsx';
import { Download, LoaderCircle, type LucideIcon } from 'lucide-react';
import { Children, isValidElement, type ReactNode } from 'react';
import { useMountedButton } from './mounted-buttons.ts';

const SHAPE =
  'inline-flex h-7 shrink-0 cursor-pointer items-center justify-center gap-1.5 rounded-md text-sm font-medium whitespace-nowrap focus-visible:outline-offset-1';

const VARIANTS = {
  primary: 'bg-accent text-white shadow-xs hover:bg-accent-hover',
  secondary: 'border border-line-strong bg-raised text-ink shadow-xs hover:bg-hover',
  quiet: 'text-muted hover:bg-hover hover:text-ink aria-pressed:bg-line aria-pressed:text-ink',
};

export interface ButtonProps {
  /** The button's text. Without it the button is only an icon, and needs a `label`. */
  children?: ReactNode;
  /** The accessible name and tooltip, where the text alone does not say what the button acts on. */
  label?: string;
  icon?: LucideIcon;
  variant?: keyof typeof VARIANTS;
  type?: 'button' | 'submit';
  busy?: boolean;
  /** Makes the button a toggle. */
  pressed?: boolean;
  autoFocus?: boolean;
  /** For a button that steps through something. Any other ignores a double click's second half and a held Enter. */
  repeats?: boolean;
  onClick?: () => void;
}

function textOf(node: ReactNode): string {
  return Children.toArray(node)
    .map((child) => {
      if (typeof child !== 'object') return String(child);
      return isValidElement<{ children?: ReactNode }>(child) ? textOf(child.props.children) : '';
    })
    .join('');
}

/** Every button is also an entry of the command palette, under its label or else its text. */
export function Button({
  children,
  label,
  icon: Icon,
  variant = 'secondary',
  type = 'button',
  busy = false,
  pressed,
  autoFocus,
  repeats = false,
  onClick,
}: ButtonProps): ReactNode {
  const ref = useMountedButton<HTMLButtonElement>({
    name: label ?? textOf(children),
    icon: Icon,
    busy,
    pressed,
  });
  return (
    <button
      ref={ref}
      type={type}
      autoFocus={autoFocus}
      aria-label={label}
      title={label}
      // Not `disabled`, which would drop the keyboard focus.
      aria-disabled={busy}
      aria-pressed={pressed}
      data-repeats={repeats || undefined}
      onClick={(event) => (busy ? event.preventDefault() : onClick?.())}
      className={clsx(SHAPE, children ? 'px-2.5' : 'w-7', VARIANTS[variant])}
    >
      {busy ? <LoaderCircle size={13} className="motion-safe:animate-spin" /> : Icon && <Icon size={13} />}
      {children}
    </button>
  );
}

/** Saves what `href` gives as a file. */
export function SaveButton({ href, file, label }: Record<'href' | 'file' | 'label', string>): ReactNode {
  const ref = useMountedButton<HTMLAnchorElement>({ name: label, icon: Download });
  return (
    <a
      ref={ref}
      href={href}
      download={file}
      aria-label={label}
      title={label}
      className={clsx(SHAPE, 'w-7', VARIANTS.quiet)}
    >
      <Download size={13} />
    </a>
  );
}

export function ButtonRow({ children }: { children: ReactNode }): ReactNode {
  return <div className="flex shrink-0 items-center justify-end gap-1.5">{children}</div>;
}
