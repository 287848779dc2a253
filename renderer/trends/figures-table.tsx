import { clsx } from 'clsx';
import { type ReactNode } from 'react';
import type { TrendsView } from '../../main/model/views/builds/trends.ts';
import { useKeptScroll } from '../history/use-kept-scroll.ts';
import { useKeptState } from '../history/use-kept-state.ts';
import { BuildLink } from '../ui/build-link.tsx';
import { Button } from '../ui/button.tsx';
import { Source } from '../ui/source.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { formatValue } from './units.ts';

const ROWS_AT_ONCE = 100;
const CELL = 'border-b px-3 whitespace-nowrap first:pl-5 last:pr-5';

/** All that the charts show, newest first. It has too many columns to share a window's width, so it scrolls. */
export function FiguresTable({ builder, trends }: { builder: string; trends: TrendsView }): ReactNode {
  const [count, setCount] = useKeptState('figures shown', ROWS_AT_ONCE);
  const scroller = useKeptScroll('figures');
  const rows = [...trends.builds.entries()].reverse();
  const columns = trends.measures.flatMap(({ name, unit, values, parts }) => [
    { name, unit, values, whole: '' },
    ...parts.map((part) => ({ ...part, unit, whole: name })),
  ]);
  return (
    <div ref={scroller} className="min-h-0 flex-1 overflow-auto">
      <table
        aria-label="Figures of each build"
        className="min-w-full border-separate border-spacing-0 text-right tabular-nums"
      >
        <thead className="sticky top-0 z-10 bg-surface text-xs text-muted">
          <tr className="h-8">
            {['Build', 'Started', 'Source'].map((name) => (
              <th key={name} scope="col" className={`${CELL} text-left font-medium`}>
                {name}
              </th>
            ))}
            {columns.map(({ name, whole }, column) => (
              <th
                key={column}
                scope="col"
                className={clsx(CELL, whole ? 'font-normal' : 'border-l font-medium text-ink')}
              >
                {whole && <span className="sr-only">{whole}: </span>}
                {name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.slice(0, count).map(([index, build]) => (
            <tr key={build.number} className="h-9 hover:bg-sunken">
              <th scope="row" className={`${CELL} sticky left-0 bg-surface text-left`}>
                <BuildLink build={{ builder, ...build }}>#{build.number}</BuildLink>
              </th>
              <td className={`${CELL} text-left text-muted`}>
                <RelativeTime time={build.startedAt} />
              </td>
              <td className={`${CELL} max-w-96 text-left *:flex-nowrap`}>
                <Source {...build} />
              </td>
              {columns.map(({ unit, values, whole }, column) => (
                <td key={column} className={clsx(CELL, whole ? 'text-muted' : 'border-l')}>
                  {formatValue(unit, values[index])}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {count < rows.length && (
        <div className="sticky left-0 flex justify-center p-4">
          <Button onClick={() => setCount(count + ROWS_AT_ONCE)}>Show older builds</Button>
        </div>
      )}
    </div>
  );
}
