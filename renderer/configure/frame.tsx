import { clsx } from 'clsx';
import type { ComponentProps, ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import { useKeptScroll } from '../history/use-kept-scroll.ts';
import { Screen } from '../ui/screen.tsx';
import { HISTORY_PATH, sectionPath, YAML_PATH } from './paths.ts';
import { useOutline, useSections } from './queries.ts';

/** The most used sections, in the order in which they are listed. All others follow. */
const FIRST = ['builders', 'schedulers', 'repositories', 'workers', 'reporters', 'locks', 'secrets'];

function rankOf({ key }: { key: string }): number {
  return FIRST.includes(key) ? FIRST.indexOf(key) : FIRST.length;
}

/** A screen of the configuration, beside the list of them all. */
export function Frame({ trail = [], children, ...screen }: ComponentProps<typeof Screen>): ReactNode {
  const sections = useSections().data ?? [];
  const entries = useOutline().data?.entries ?? [];
  const offered = sections.filter(
    ({ shape }) => shape.kind !== 'map' || shape.value.kind !== 'typed' || shape.value.types.length > 0,
  );
  const scroller = useKeptScroll('configuration');
  return (
    <Screen {...screen} trail={[{ text: 'Configuration', href: '/configure' }, ...trail]}>
      <div className="flex min-h-0 flex-1">
        <nav
          aria-label="Configuration"
          className="flex w-38 shrink-0 flex-col gap-px overflow-y-auto border-r p-2 wide:w-46"
        >
          {offered
            .filter(({ noun }) => noun)
            .toSorted((a, b) => rankOf(a) - rankOf(b))
            .map(({ key, label }) => (
              <Item
                key={key}
                href={sectionPath(key)}
                count={entries.filter(({ section }) => section === key).length}
              >
                {label}
              </Item>
            ))}
          <Item href={sectionPath('general')}>General</Item>
          <hr className="mx-2 my-1.5" />
          <Item href={YAML_PATH}>farm.yaml</Item>
          <Item href={HISTORY_PATH}>History</Item>
        </nav>
        <div ref={scroller} className="relative flex min-w-0 flex-1 flex-col overflow-y-auto">
          {children}
        </div>
      </div>
    </Screen>
  );
}

function Item({ href, count = 0, children }: { href: string; count?: number; children: string }): ReactNode {
  const [location] = useLocation();
  const isCurrent = `${location}/`.startsWith(`${href}/`);
  return (
    <Link
      href={href}
      aria-current={isCurrent ? 'page' : undefined}
      className={clsx(
        'flex h-7 shrink-0 items-center justify-between gap-2 rounded-md px-2',
        isCurrent ? 'bg-hover font-medium' : 'text-muted hover:text-ink',
      )}
    >
      <span className="truncate">{children}</span>
      {count > 0 && <span className="text-xs text-muted tabular-nums">{count}</span>}
    </Link>
  );
}
