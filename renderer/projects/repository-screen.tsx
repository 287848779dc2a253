import { Columns3 } from 'lucide-react';
import { type ReactNode, useRef } from 'react';
import { useSearchParams } from 'wouter';
import type { ProjectView } from '../../main/model/views/results/project-status.ts';
import { withQuery } from '../api/paths.ts';
import { useShortcuts } from '../shortcuts/use-shortcuts.ts';
import { Button } from '../ui/button.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { navigate } from '../ui/navigate.ts';
import { RefName } from '../ui/ref-name.tsx';
import { Screen } from '../ui/screen.tsx';
import { ErrorText } from '../ui/text.tsx';
import { Choice, SearchBox, Toolbar } from '../ui/toolbar.tsx';
import { useParameter } from '../ui/use-parameter.ts';
import { useSettled } from '../ui/use-settled.ts';
import { CommitTable } from './commit-table.tsx';
import { lookOfRef, StateBadge } from './commit-state.tsx';
import { FailureList } from './failure-list.tsx';
import { PipelineError } from './pipeline-error.tsx';
import { PROJECTS_PATH, useProject } from './queries.ts';
import { RefTable } from './ref-table.tsx';

const TABS = [
  { value: 'branch', text: 'Branches' },
  { value: 'pullRequest', text: 'Pull requests' },
  { value: 'tag', text: 'Tags' },
  { value: 'commits', text: 'Commits' },
] as const;

export function RepositoryScreen({ name }: { name: string }): ReactNode {
  const query = useProject(name);
  const [branch] = useParameter('branch');
  return (
    <Screen
      title={name}
      trail={[{ text: 'Projects', href: PROJECTS_PATH }]}
      summary={
        query.data && (
          <>
            {query.data.defaultBranch?.name && (
              <span className="flex max-w-40">
                <RefName name={query.data.defaultBranch.name} />
              </span>
            )}
            <StateBadge {...lookOfRef(query.data.defaultBranch)} />
          </>
        )
      }
      actions={
        <Button
          icon={Columns3}
          onClick={() => navigate(withQuery('/?view=waterfall', { repository: name, branch }))}
        >
          Waterfall
        </Button>
      }
    >
      <Loaded query={query}>{(project) => <Repository project={project} />}</Loaded>
    </Screen>
  );
}

function Repository({ project }: { project: ProjectView }): ReactNode {
  const { name, error, defaultBranch, failures, refCounts } = project;
  const [, setParameters] = useSearchParams();
  const [chosen] = useParameter('tab');
  const [branch] = useParameter('branch');
  const [search, setSearch] = useParameter('search');
  const settledSearch = useSettled(search);
  const box = useRef<HTMLInputElement>(null);
  useShortcuts({ search: () => box.current?.select() });
  const tab = (TABS.find(({ value }) => value === chosen) ?? TABS[0]).value;
  const shownBranch = branch || defaultBranch?.name;
  const options = TABS.map((each) => ({
    ...each,
    count: each.value === 'commits' ? undefined : refCounts[each.value],
  }));

  return (
    <>
      <div className="flex shrink-0 flex-col gap-2 border-b bg-canvas px-5 py-2.5 empty:hidden">
        {error && <ErrorText>{`The last poll failed: ${error}`}</ErrorText>}
        <PipelineError project={project} />
        {failures.length > 0 && tab === 'commits' && shownBranch === defaultBranch?.name && (
          <FailureList repository={name} failures={failures} />
        )}
      </div>
      <Toolbar>
        <Choice
          label="List"
          value={tab}
          options={options}
          onChange={(value) => setParameters({ tab: value }, { replace: true })}
        />
        {tab === 'commits' ? (
          <span className="ml-2 flex min-w-0 font-medium">
            {shownBranch && <RefName name={shownBranch} />}
          </span>
        ) : (
          <SearchBox ref={box} label="Filter by name" value={search} onChange={setSearch} />
        )}
      </Toolbar>
      {tab === 'commits' ? (
        <CommitTable repository={name} branch={branch} />
      ) : (
        <RefTable repository={name} kind={tab} search={settledSearch} />
      )}
    </>
  );
}
