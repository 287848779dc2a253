import type { Projects } from '../../projects/projects.ts';
import type { Queue } from '../../queue/queue.ts';
import { endpoint, type Endpoint } from '../endpoint.ts';

interface Deps {
  readonly projects: Projects;
  readonly queue: Pick<Queue, 'submit'>;
}

export function projectRoutes({ projects, queue }: Deps): Endpoint[] {
  return [
    endpoint(
      'POST /projects/proposal',
      { role: 'admin', summary: 'Recognise a project, and propose its steps', audit: false },
      ({ body, context }) => projects.propose(body.location, context.req.raw.signal),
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
        summary: 'Add a repository, a builder and a scheduler, and build',
        audit: ({ name }) => name,
        status: 201,
      },
      async ({ body, caller }) => {
        await projects.add(body);
        return {
          buildset: queue.submit({ builders: [body.name], reason: 'first build', owner: caller.name }),
        };
      },
    ),
  ];
}
