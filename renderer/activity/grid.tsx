import { clsx } from 'clsx';
import { Grid3x3 } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { GridRow } from '../../main/model/views/builds/activity.ts';
import type { BuilderView } from '../../main/model/views/builds/builder.ts';
import { BRIEF_CHANGES, buildPath } from '../api/paths.ts';
import { type BuildFilter, usePages } from '../api/queries.ts';
import { byUrgency, matrixStatus } from '../builders/matrix-status.ts';
import { authorName, subjectOf } from '../format/text.ts';
import { useKeptScroll } from '../history/use-kept-scroll.ts';
import { describeBuild } from '../ui/build-link.tsx';
import { CommitLink } from '../ui/commit-link.tsx';
import { BuilderLink } from '../ui/links.tsx';
import { Loaded, LoadMore } from '../ui/loaded.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { RefName } from '../ui/ref-name.tsx';
import { buildStatus, StatusIcon, toneOf } from '../ui/status.tsx';
import { Line } from '../ui/text.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { type BuilderColumn, foldMatrices, groupByRepository } from './columns.ts';
import { FoldButton, useUnfolded } from './folding.tsx';
import { RepositoryName } from './repository-name.tsx';

/** With more columns than this, names stand upright and cells shrink to their icons. */
const MOST_WIDE_COLUMNS = 8;
const REVISION_CELL = 'sticky left-0 z-10 w-72 max-w-72 min-w-72 border-r border-b bg-surface pr-3 pl-5';

interface GridProps {
  builders: BuilderView[];
  filter: BuildFilter;
  isFiltered: boolean;
}

export function Grid({ builders, filter, isFiltered }: GridProps): ReactNode {
  const revisions = usePages(['history'], 'GET /grid', { query: { ...filter, ...BRIEF_CHANGES } });
  const unfolded = useUnfolded();
  const groups = groupByRepository(builders).map((group) => ({
    ...group,
    columns: foldMatrices(group.builders, unfolded),
  }));
  const columns = groups.flatMap((group) => group.columns);
  const isDense = columns.length > MOST_WIDE_COLUMNS;
  const scroller = useKeptScroll(`grid ${JSON.stringify(filter)}`);
  return (
    <div
      ref={scroller}
      className="relative flex min-h-0 flex-1 scroll-pt-32 scroll-pl-72 flex-col overflow-auto"
    >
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
              {groups.length > 1 && (
                <tr>
                  <td className={REVISION_CELL} />
                  {groups.map(({ repository, columns }) => (
                    <th
                      key={repository ?? ''}
                      scope="colgroup"
                      colSpan={columns.length}
                      className="max-w-0 border-r border-b bg-canvas px-2"
                    >
                      <RepositoryName repository={repository} />
                    </th>
                  ))}
                  <td className="border-b" />
                </tr>
              )}
              <tr>
                <th scope="col" className={clsx(REVISION_CELL, 'py-2 font-medium text-muted')}>
                  Revision
                </th>
                {columns.map(({ name, builders, folds }) => (
                  <th key={name} scope="col" className={clsx('border-b py-2', isDense ? 'w-8' : 'w-32 pl-3')}>
                    <div className={clsx('flex items-center', isDense && 'flex-col-reverse')}>
                      <div
                        className={
                          isDense
                            ? 'mr-auto ml-auto max-h-32 rotate-180 [writing-mode:vertical-rl]'
                            : 'max-w-28 min-w-0'
                        }
                      >
                        {builders.length > 1 ? (
                          <Line text={name} className="font-medium" />
                        ) : (
                          <BuilderLink name={name} />
                        )}
                      </div>
                      {folds && <FoldButton matrix={folds} />}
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
                  {columns.map((column) => (
                    <td key={column.name} className={clsx('border-b', isDense ? 'px-0.5' : 'pl-1.5')}>
                      <Cell column={column} row={row} isDense={isDense} />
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

function Revision({ row: { revision, branch, change, startedAt, builds } }: { row: GridRow }): ReactNode {
  const { repository = null, subject = null } = builds[0] ?? {};
  return (
    <th scope="row" className={clsx(REVISION_CELL, 'py-1.5 font-normal')}>
      <div className="flex font-medium">
        <CommitLink
          repository={repository}
          revision={revision}
          subject={subject ?? (change && subjectOf(change.comments))}
        />
      </div>
      <div className="flex gap-2 text-sm text-muted">
        {branch && <RefName name={branch} />}
        {change && <Line text={authorName(change.who)} />}
        <span className="ml-auto text-xs">
          <RelativeTime time={startedAt} />
        </span>
      </div>
    </th>
  );
}

/** The cell of a folded matrix counts its builds, and links to the most urgent one, such as a failure. */
function Cell({
  column,
  row,
  isDense,
}: {
  column: BuilderColumn;
  row: GridRow;
  isDense: boolean;
}): ReactNode {
  const builds = row.builds.filter(({ builder }) => column.builders.some(({ name }) => name === builder));
  const [build] = builds.sort(byUrgency);
  if (!build) {
    return (
      <div className={clsx('text-muted', isDense ? 'w-7 text-center' : 'pl-3')}>
        <span aria-hidden>·</span>
        <span className="sr-only">not built</span>
      </div>
    );
  }
  const status = buildStatus(build);
  const tally = column.builders.length > 1 ? matrixStatus(builds).text : null;
  const label = tally ? `${column.name}, ${tally}` : describeBuild(build);
  return (
    <Link
      href={buildPath(build)}
      aria-label={label}
      title={[label, build.text].filter(Boolean).join('\n')}
      data-tone={toneOf(status)}
      className={clsx(
        'flex h-7 items-center gap-1.5 rounded-md bg-tone-soft text-sm whitespace-nowrap text-tone tabular-nums ring-tone hover:ring-1',
        isDense ? 'w-7 justify-center' : 'px-2',
      )}
    >
      <StatusIcon status={status} />
      {!isDense && <span className="font-medium">{tally ?? `#${build.number}`}</span>}
      {!isDense && !tally && build.tests.failed > 0 && (
        <span className="ml-auto text-xs">{build.tests.failed} failed</span>
      )}
    </Link>
  );
}
