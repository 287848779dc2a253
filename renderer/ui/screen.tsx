import { ChevronRight } from 'lucide-react';
import { Fragment, useEffect, type ReactNode } from 'react';
import { Link } from 'wouter';
import { useKeptScroll } from '../history/use-kept-scroll.ts';
import { ButtonRow } from './button.tsx';

interface ScreenProps {
  title: string;
  /** The screens above this one, outermost first. */
  trail?: { text: string; href: string }[];
  /** Shown beside the title. */
  summary?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

export function Screen({ title, trail = [], summary, actions, children }: ScreenProps): ReactNode {
  useEffect(() => {
    document.title = `${title} · Headrace`;
  }, [title]);
  const scroller = useKeptScroll('screen');

  return (
    <>
      <header className="flex h-12 shrink-0 items-center gap-2 border-b px-5">
        {trail.map(({ text, href }) => (
          <Fragment key={href}>
            <Link href={href} className="max-w-40 shrink-0 truncate text-muted hover:text-ink">
              {text}
            </Link>
            <ChevronRight size={13} className="text-muted" />
          </Fragment>
        ))}
        <h1 title={title} tabIndex={-1} className="-mx-1 truncate rounded-sm px-1 font-semibold">
          {title}
        </h1>
        <div className="mr-auto ml-1 flex shrink-0 items-center gap-2 text-sm text-muted">{summary}</div>
        <ButtonRow>{actions}</ButtonRow>
      </header>
      <div ref={scroller} className="relative flex min-h-0 flex-1 flex-col overflow-y-auto">
        {children}
      </div>
    </>
  );
}
