import { clsx } from 'clsx';
import { Grid3x3 } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { GridRow } from '../../main/model/views/activity.ts';
import type { BuildBrief } from '../../main/model/views/build.ts';
import type { BuilderView } from '../../main/model/views/builder.ts';
import { BRIEF_CHANGES, buildPath } from '../api/paths.ts';
import { type BuildFilter, usePages } from '../api/queries.ts';
import { authorName, shortRevision, subjectOf } from '../format/text.ts';
import { describeBuild } from '../ui/build-link.tsx';
import { BuilderLink } from '../ui/links.tsx';
import { Loaded, LoadMore } from '../ui/loaded.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { Source } from '../ui/source.tsx';
import { buildStatus, StatusIcon, toneOf } from '../ui/status.tsx';
import { Line } from '../ui/text.tsx';
import { RelativeTime } from '../ui/time.tsx';

/** With more builders than this, names stand upright and cells shrink to their icons. */
const MOST_WIDE_COLUMNS = 8;
const REVISION_CELL = 'sticky left-0 z-10 w-72 max-w-72 min-w-72 border-r border-b bg-surface pr-3 pl-5';

interface GridProps {
  builders: BuilderView[];
  filter: BuildFilter;
  isFiltered: boolean;
}

export function Grid({ builders, filter, isFiltered }: GridProps): ReactNode {
  const revisions = usePages(['history'], 'GET /grid', { query: { ...filter, ...BRIEF_CHANGES } });
  const isDense = builders.length > MOST_WIDE_COLUMNS;
  return (
    <div className="flex min-h-0 flex-1 scroll-pt-32 scroll-pl-72 flex-col overflow-auto">
      <Loaded
        query={revisions}
        empty={
          <Placeholder icon={Grid3x3} title="No revisions">
            {isFiltered
              ? 'No build of one matches the filters.'
              : 'A revision gets a row once a build has checked it out.'}
          </Placeholder>
        }
      >
        {(rows) => (
          <table
            aria-label="Revisions by builders"
            className="w-full shrink-0 border-separate border-spacing-0 text-left"
          >
            <thead className="sticky top-0 z-20 bg-surface align-bottom text-sm">
              <tr>
                <th scope="col" className={clsx(REVISION_CELL, 'py-2 font-medium text-muted')}>
                  Revision
                </th>
                {builders.map(({ name }) => (
                  <th key={name} scope="col" className={clsx('border-b py-2', isDense ? 'w-8' : 'w-32 pl-3')}>
                    <div
                      className={
                        isDense
                          ? 'mr-auto ml-auto max-h-32 rotate-180 [writing-mode:vertical-rl]'
                          : 'max-w-28'
                      }
                    >
                      <BuilderLink name={name} />
                    </div>
                  </th>
                ))}
                <td className="border-b" />
              </tr>
            </thead>
            <tbody>
              {rows.map((row) => (
                <tr key={row.revision} className="hover:bg-sunken">
                  <Revision row={row} />
                  {builders.map(({ name }) => (
                    <td key={name} className={clsx('border-b', isDense ? 'px-0.5' : 'pl-1.5')}>
                      <Cell build={row.builds.find(({ builder }) => builder === name)} isDense={isDense} />
                    </td>
                  ))}
                  <td className="border-b" />
                </tr>
              ))}
            </tbody>
          </table>
        )}
      </Loaded>
      <div className="sticky left-0">
        <LoadMore query={revisions}>Show older revisions</LoadMore>
      </div>
    </div>
  );
}

function Revision({ row: { revision, branch, change, startedAt } }: { row: GridRow }): ReactNode {
  return (
    <th scope="row" className={clsx(REVISION_CELL, 'py-1.5 font-normal')}>
      <div className="flex items-baseline gap-2">
        <Line
          text={change ? subjectOf(change.comments) : shortRevision(revision)}
          className="flex-1 font-medium"
        />
        <span className="text-xs text-muted">
          <RelativeTime time={startedAt} />
        </span>
      </div>
      <div className="flex gap-2 text-sm text-muted">
        <Source branch={branch} revision={change && revision} />
        {change && <Line text={authorName(change.who)} className="flex-1" />}
      </div>
    </th>
  );
}

function Cell({ build, isDense }: { build: BuildBrief | undefined; isDense: boolean }): ReactNode {
  if (!build) {
    return (
      <div className={clsx('text-muted', isDense ? 'w-7 text-center' : 'pl-3')}>
        <span aria-hidden>·</span>
        <span className="sr-only">not built</span>
      </div>
    );
  }
  const status = buildStatus(build);
  return (
    <Link
      href={buildPath(build)}
      aria-label={describeBuild(build)}
      title={[describeBuild(build), build.text].filter(Boolean).join('\n')}
      data-tone={toneOf(status)}
      className={clsx(
        'flex h-7 items-center gap-1.5 rounded-md bg-tone-soft text-sm whitespace-nowrap text-tone tabular-nums ring-tone hover:ring-1',
        isDense ? 'w-7 justify-center' : 'px-2',
      )}
    >
      <StatusIcon status={status} />
      {!isDense && <span className="font-medium">#{build.number}</span>}
      {!isDense && build.tests.failed > 0 && (
        <span className="ml-auto text-xs">{build.tests.failed} failed</span>
      )}
    </Link>
  );
}
