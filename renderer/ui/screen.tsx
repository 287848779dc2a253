import { clsx } from 'clsx';
import { ChevronRight } from 'lucide-react';
import { Fragment, useEffect, type KeyboardEvent, type ReactNode } from 'react';
import { Link } from 'wouter';
import { useKeptScroll } from '../history/use-kept-scroll.ts';
import { ButtonRow } from './button.tsx';
import { focusInPlace } from './focus.ts';
import { NumberedName } from './text.tsx';

interface ScreenProps {
  title: string;
  /** The screens above this one, outermost first. */
  trail?: { text: string; href: string }[];
  /** Shown beside the title. */
  summary?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

/** The least width of the title and its breadcrumbs, in characters. The actions wrap to a new line to preserve it. */
const MOST_KEPT = 32;
/** A link of the trail that is no longer than this is never cut. */
const SHORT = 14;

/**
 * After navigation the title has the focus, but it is outside the scrolling area. A scroll key therefore moves the
 * focus into that area first.
 */
function scrollFromTitle({ key, currentTarget }: KeyboardEvent): void {
  const content = currentTarget.closest('header')?.nextElementSibling;
  if (/^(Arrow(Up|Down)|Page(Up|Down)|Home|End| )$/.test(key) && content instanceof HTMLElement)
    focusInPlace(content);
}

export function Screen({ title, trail = [], summary, actions, children }: ScreenProps): ReactNode {
  useEffect(() => {
    document.title = `${title} · Headrace`;
  }, [title]);
  const titleLength = [title, ...trail.map(({ text }) => text)].join(' > ').length;
  const scroller = useKeptScroll('screen');

  return (
    <>
      <header className="flex min-h-12 shrink-0 flex-wrap items-center justify-end gap-x-3 gap-y-1.5 border-b px-5 py-2">
        <div
          style={{ flexBasis: `${Math.min(titleLength, MOST_KEPT)}ch` }}
          className="flex min-w-0 grow items-center gap-2"
        >
          {trail.map(({ text, href }) => (
            <Fragment key={href}>
              <Link
                href={href}
                title={text}
                className={clsx(
                  'max-w-40 truncate text-muted hover:text-ink',
                  text.length > SHORT ? 'min-w-16 shrink-4' : 'shrink-0',
                )}
              >
                {text}
              </Link>
              <ChevronRight size={13} className="text-muted" />
            </Fragment>
          ))}
          <h1
            title={title}
            tabIndex={-1}
            onKeyDown={scrollFromTitle}
            className="-mx-1 flex min-w-0 rounded-sm px-1 font-semibold"
          >
            <NumberedName name={title} />
          </h1>
          <div className="ml-1 flex shrink-0 items-center gap-2 text-sm text-muted">{summary}</div>
        </div>
        <ButtonRow>{actions}</ButtonRow>
      </header>
      <div ref={scroller} className="relative flex min-h-0 flex-1 flex-col overflow-y-auto">
        {children}
      </div>
    </>
  );
}
