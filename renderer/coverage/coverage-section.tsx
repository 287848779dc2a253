import { type ReactNode } from 'react';
import { buildPath } from '../api/paths.ts';
import { buildName, shortRevision } from '../format/text.ts';
import { useKeptState } from '../history/use-kept-state.ts';
import { TextLink } from '../ui/links.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Choice } from '../ui/toolbar.tsx';
import { ChangedLines } from './changed-lines.tsx';
import { CoverageFigures } from './coverage-figures.tsx';
import { type CoveredBuild, useCoverage } from './queries.ts';

/** The marked diff of a commit or a try, by the latest of one builder's builds. Nothing if none has coverage. */
export function CoverageSection({ builds }: { builds: CoveredBuild[] }): ReactNode {
  const covered = builds.filter(({ coverage }) => coverage).sort((one, other) => one.number - other.number);
  const latest = new Map(covered.map((build) => [build.builder, build]));
  const builders = [...latest.keys()].sort();
  const [chosen, setChosen] = useKeptState<string | undefined>('covered build', undefined);
  const build = latest.get(chosen ?? builders[0] ?? '');
  if (!build) return null;
  return (
    <section aria-label="Coverage" className="flex shrink-0 flex-col gap-3 px-5 pt-3 pb-5">
      <div className="flex min-h-7 items-center gap-3 text-sm">
        <h2 className="text-base font-semibold">Coverage</h2>
        {builders.length > 1 && (
          <Choice
            label="Builder"
            value={build.builder}
            options={builders.map((name) => ({ value: name, text: name }))}
            onChange={setChosen}
          />
        )}
        <TextLink href={`${buildPath(build)}?tab=coverage`}>All files of {buildName(build)}</TextLink>
      </div>
      <MarkedDiff key={build.builder} build={build} />
    </section>
  );
}

function MarkedDiff({ build }: { build: CoveredBuild }): ReactNode {
  return (
    <Loaded query={useCoverage(build, 0)}>
      {(coverage) => (
        <>
          <CoverageFigures builder={build.builder} coverage={coverage} />
          {coverage.changed && (
            <>
              <p className="text-sm text-muted">
                {coverage.changed.lines > 0 ? 'Code that changed' : 'No measured line changed'}
                {coverage.changed.since
                  ? ` since ${shortRevision(coverage.changed.since)}`
                  : ' in this commit'}
              </p>
              <ChangedLines changed={coverage.changed} />
            </>
          )}
        </>
      )}
    </Loaded>
  );
}
