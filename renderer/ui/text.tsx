import { clsx } from 'clsx';
import type { ReactNode } from 'react';

/** One line, cut short if need be, with the whole text as its tooltip. */
export function Line({ text, className }: { text: string; className?: string }): ReactNode {
  return (
    <div title={text} className={clsx('truncate', className)}>
      {text}
    </div>
  );
}

/** A name such as "unit #12", in a flex box. If it is too long, it is cut before the number. */
export function NumberedName({ name }: { name: string }): ReactNode {
  const number = / #\d+$/.exec(name)?.[0] ?? '';
  return (
    <>
      <span className="truncate">{name.slice(0, name.length - number.length)}</span>
      {number && <span className="whitespace-pre">{number}</span>}
    </>
  );
}

/** A path that is too long for its line breaks after a slash. */
export function Code({ children }: { children: string }): ReactNode {
  return (
    <code className="rounded bg-hover px-1 py-px text-sm break-words text-ink">
      {children.split(/(?<=[/\\])/).flatMap((part, at) => [part, <wbr key={at} />])}
    </code>
  );
}

export function ErrorText({ children }: { children: string }): ReactNode {
  return (
    <p data-tone="bad" className="text-sm break-words whitespace-pre-wrap text-tone">
      {children}
    </p>
  );
}
