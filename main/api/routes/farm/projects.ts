import { firstBuild, type FirstBuildDeps } from '../../../projects/first-build.ts';
import type { Projects } from '../../../projects/projects.ts';
import { gitFolderAt } from '../../../projects/write-pipeline.ts';
import type { Tries } from '../../../try/tries.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';

interface Deps extends FirstBuildDeps {
  readonly projects: Projects;
  readonly tries: Pick<Tries, 'submit' | 'remember'>;
}

export function projectRoutes(deps: Deps): Endpoint[] {
  const { projects, tries } = deps;
  return [
    endpoint(
      'POST /projects/proposal',
      { role: 'admin', summary: 'Recognise a project, and propose its steps', audit: false },
      ({ body, context }) => projects.propose(body.location, context.req.raw.signal),
    ),
    endpoint(
      'POST /projects/plan',
      {
        role: 'admin',
        summary: "Show which jobs of a project's workflows would run under a grant",
        audit: false,
      },
      ({ body, context }) => projects.plan(body.url, body.pipeline, context.req.raw.signal),
    ),
    endpoint(
      'POST /projects/preview',
      { role: 'admin', summary: 'Show what adding a project would do', audit: false },
      ({ body }) => projects.preview(body),
    ),
    endpoint(
      'POST /projects',
      {
        role: 'admin',
        summary: 'Add a repository with its pipeline, or with a builder and a scheduler, and build',
        audit: ({ name }) => name,
        status: 201,
      },
      async ({ body, caller }) => {
        await projects.add(body);
        const folder = gitFolderAt(body.url);
        if (folder) tries.remember(folder);
        const buildset = await firstBuild(deps, body, { reason: 'first build', owner: caller.name });
        return buildset === null ? { buildset: null } : { buildset };
      },
    ),
  ];
}
