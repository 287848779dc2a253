import { Tabs } from 'radix-ui';
import { type ReactNode } from 'react';
import { useLocation } from 'wouter';
import type { BuildDetail } from '../../main/model/views/builds/build.ts';
import { useKeptScroll } from '../history/use-kept-scroll.ts';
import { useKeptState } from '../history/use-kept-state.ts';
import { summariesOf } from '../summary/summaries.ts';
import { BuildCoverage } from '../coverage/build-coverage.tsx';
import { formatPercent, percentOf } from '../coverage/percent.ts';
import { Badge, type Tone } from '../ui/badge.tsx';
import { lazily } from '../ui/lazily.tsx';
import { countTests } from '../ui/test-tally.tsx';
import { BuildArtifacts } from './build-artifacts.tsx';
import { BuildChanges } from './build-changes.tsx';
import { BuildDiagnostics } from './build-diagnostics.tsx';
import { BuildProperties } from './build-properties.tsx';
import { BuildSteps } from './build-steps.tsx';
import { BuildTests } from './build-tests.tsx';
import { openingTab } from './opening-step.ts';
import { placePath, usePlace } from './place.ts';

const BuildSummary = lazily(() => import('../summary/build-summary.tsx'));

interface Tab {
  id: string;
  name: string;
  /** How many items it has, or another figure. */
  count: number | string;
  tone?: Tone;
  Panel: (props: { build: BuildDetail }) => ReactNode;
}

function tabsOf({ steps, tests, coverage, artifacts, changeCount, properties }: BuildDetail): Tab[] {
  const errors = steps.reduce((sum, step) => sum + step.diagnostics.errors, 0);
  const warnings = steps.reduce((sum, step) => sum + step.diagnostics.warnings, 0);
  const notices = steps.reduce((sum, step) => sum + step.diagnostics.notices, 0);
  const findings: Tab[] = [
    { id: 'summary', name: 'Summary', count: summariesOf({ steps }).length, Panel: BuildSummary },
    {
      id: 'tests',
      name: 'Tests',
      Panel: BuildTests,
      ...(tests.failed > 0 ? { count: tests.failed, tone: 'bad' } : { count: countTests(tests) }),
    },
    {
      id: 'coverage',
      name: 'Coverage',
      count: coverage ? formatPercent(percentOf(coverage)) : 0,
      Panel: BuildCoverage,
    },
    {
      id: 'diagnostics',
      Panel: BuildDiagnostics,
      ...(errors > 0
        ? { name: 'Errors', count: errors, tone: 'bad' }
        : warnings > 0
          ? { name: 'Warnings', count: warnings, tone: 'caution' }
          : { name: 'Notices', count: notices }),
    },
    { id: 'artifacts', name: 'Artifacts', count: artifacts, Panel: BuildArtifacts },
  ];
  return [
    { id: 'steps', name: 'Steps', count: steps.length, Panel: BuildSteps },
    ...findings.filter(({ count }) => count !== 0),
    { id: 'changes', name: 'Changes', count: changeCount, Panel: BuildChanges },
    { id: 'properties', name: 'Properties', count: Object.keys(properties).length, Panel: BuildProperties },
  ];
}

export function BuildTabs({ build }: { build: BuildDetail }): ReactNode {
  const [, navigate] = useLocation();
  const place = usePlace();
  // Decided once, so that a build which fails while it is watched does not take its log away.
  const [opening] = useKeptState('opening tab', openingTab(build));
  const tabs = tabsOf(build);
  const wanted = place.tab ?? (place.step ? 'steps' : opening);
  const shown = tabs.some(({ id }) => id === wanted) ? wanted : 'steps';
  const panel = useKeptScroll(`tab ${shown}`);

  return (
    <Tabs.Root
      value={shown}
      onValueChange={(tab) => navigate(placePath(build, { ...place, tab }), { replace: true })}
      className="flex min-h-64 flex-1 flex-col"
    >
      <Tabs.List
        aria-label="Parts of the build"
        className="flex shrink-0 flex-wrap gap-x-4 border-b px-5 wide:gap-x-5"
      >
        {tabs.map(({ id, name, count, tone }) => (
          <Tabs.Trigger
            key={id}
            value={id}
            className="-mb-px flex h-9 cursor-pointer items-center gap-1.5 border-b-2 border-transparent font-medium text-muted tabular-nums hover:text-ink aria-selected:border-link aria-selected:text-ink"
          >
            {name}
            {tone ? (
              <Badge tone={tone}>{count.toLocaleString('en')}</Badge>
            ) : (
              <span className="text-xs text-muted">{count.toLocaleString('en')}</span>
            )}
          </Tabs.Trigger>
        ))}
      </Tabs.List>
      {tabs.map(({ id, Panel }) => (
        <Tabs.Content
          key={id}
          ref={id === shown ? panel : undefined}
          value={id}
          className="flex min-h-0 flex-1 flex-col overflow-y-auto"
        >
          <Panel build={build} />
        </Tabs.Content>
      ))}
    </Tabs.Root>
  );
}
