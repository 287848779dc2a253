import { FolderGit2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { BuilderView } from '../../main/model/views/builds/builder.ts';
import type { ProjectView } from '../../main/model/views/results/project-status.ts';
import { useList } from '../api/queries.ts';
import { LastBuild } from '../builders/builder-state.tsx';
import { BuilderLink } from '../ui/links.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { Screen } from '../ui/screen.tsx';
import { isFailure } from '../ui/status.tsx';
import { Line } from '../ui/text.tsx';
import { Only } from '../users/me.tsx';
import { AddProjectButton } from '../welcome/add-project-button.tsx';
import { lookOfRef, StateBadge } from './commit-state.tsx';
import { CARD, ProjectCard } from './project-card.tsx';

function isRed({ defaultBranch }: ProjectView): boolean {
  return lookOfRef(defaultBranch).status === 'failure';
}

export function ProjectsScreen(): ReactNode {
  const query = useList('projects');
  const others = useList('builders').data?.filter(({ repositories }) => repositories.length === 0) ?? [];
  const red = query.data?.filter(isRed) ?? [];
  return (
    <Screen
      title="Projects"
      summary={
        red.length > 0 && (
          <StateBadge status="failure" text={`${red.length} of ${query.data?.length} failing`} />
        )
      }
      actions={
        <Only needs="admin">
          <AddProjectButton />
        </Only>
      }
    >
      <Loaded
        query={query}
        empty={
          <Placeholder icon={FolderGit2} title="No projects">
            Each repository of the farm has a card here.
          </Placeholder>
        }
      >
        {(projects) => (
          <ul
            aria-label="Projects"
            className="grid grow auto-rows-max grid-cols-[repeat(auto-fill,minmax(324px,1fr))] gap-3 bg-sunken p-4"
          >
            {[...red, ...projects.filter((project) => !isRed(project))].map((project) => (
              <ProjectCard key={project.name} project={project} />
            ))}
            {others.length > 0 && <OtherBuilders builders={others} />}
          </ul>
        )}
      </Loaded>
    </Screen>
  );
}

/** The builders that check nothing out, and so belong to no project. */
function OtherBuilders({ builders }: { builders: BuilderView[] }): ReactNode {
  const failingFirst = builders.toSorted(
    (a, b) => Number(isFailure(b.lastResult)) - Number(isFailure(a.lastResult)),
  );
  return (
    <li aria-label="Other builders" className={CARD}>
      <h2 className="border-b px-4 py-3 text-lg leading-6 font-semibold text-muted">Other builders</h2>
      <ul className="max-h-56 overflow-y-auto px-4 py-1.5 text-sm">
        {failingFirst.map((builder) => (
          <li key={builder.name} className="flex items-center gap-2 leading-6">
            <BuilderLink name={builder.name} />
            <Line text={builder.lastBuild?.text ?? ''} className="flex-1 text-muted" />
            <LastBuild builder={builder} />
          </li>
        ))}
      </ul>
    </li>
  );
}
