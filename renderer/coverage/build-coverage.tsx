import { type ReactNode } from 'react';
import type { CoverageView } from '../../main/model/views/results/coverage.ts';
import { shortRevision } from '../format/text.ts';
import { useKeptState } from '../history/use-kept-state.ts';
import { Loaded } from '../ui/loaded.tsx';
import { Choice, SearchBox } from '../ui/toolbar.tsx';
import { ChangedLines } from './changed-lines.tsx';
import { CoverageFigures } from './coverage-figures.tsx';
import { FileTable } from './file-table.tsx';
import { type CoveredBuild, useCoverage } from './queries.ts';

/** A build's Coverage tab. */
export function BuildCoverage({ build }: { build: CoveredBuild }): ReactNode {
  return (
    <Loaded query={useCoverage(build)}>
      {(coverage) => (
        <>
          <div className="shrink-0 border-b px-5 py-3">
            <CoverageFigures builder={build.builder} coverage={coverage} />
          </div>
          <Details coverage={coverage} />
        </>
      )}
    </Loaded>
  );
}

function Details({ coverage: { changed, files } }: { coverage: CoverageView }): ReactNode {
  const [view, setView] = useKeptState<'changed' | 'all'>('coverage view', 'changed');
  const [search, setSearch] = useKeptState('coverage search', '');
  const hasChanges = changed !== null && changed.lines > 0;
  const showsChanges = hasChanges && view === 'changed';
  return (
    <>
      <div className="flex h-11 shrink-0 items-center gap-3 px-5 text-sm">
        {hasChanges && (
          <Choice
            label="Files to show"
            value={view}
            options={[
              { value: 'changed', text: 'Changed files', count: changed.files.length },
              { value: 'all', text: 'All files', count: files.length },
            ]}
            onChange={setView}
          />
        )}
        {showsChanges ? (
          <span className="text-muted">
            {changed.since ? `since ${shortRevision(changed.since)}` : 'in this commit'}
          </span>
        ) : (
          <SearchBox label="Filter files" value={search} onChange={setSearch} />
        )}
      </div>
      {showsChanges ? (
        <div className="px-5 pb-5">
          <ChangedLines changed={changed} />
        </div>
      ) : (
        <FileTable files={files} search={search} />
      )}
    </>
  );
}
