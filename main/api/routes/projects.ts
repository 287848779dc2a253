import { z } from 'zod';
import { editPreview } from '../../model/views/config.ts';
import { newProject, projectProposal } from '../../model/views/project.ts';
import type { Projects } from '../../projects/projects.ts';
import type { Queue } from '../../queue/queue.ts';
import { endpoint, type Endpoint } from '../endpoint.ts';
import { submitted } from './addressing.ts';

interface Deps {
  readonly projects: Projects;
  readonly queue: Queue;
}

const surveyBody = z.strictObject({
  location: z
    .string()
    .trim()
    .regex(/^\P{Cc}{1,2000}$/u, 'expected a folder or a URL')
    .describe("A folder on the master's machine, or a URL that git can clone."),
});

export function projectRoutes({ projects, queue }: Deps): Endpoint[] {
  return [
    endpoint(
      'POST /projects/proposal',
      {
        role: 'admin',
        summary: 'Recognise a project, and propose its steps',
        audit: false,
        body: surveyBody,
        answer: projectProposal,
      },
      ({ body, context }) => projects.propose(body.location, context.req.raw.signal),
    ),
    endpoint(
      'POST /projects/preview',
      {
        role: 'admin',
        summary: 'Show what adding a project would do',
        audit: false,
        body: newProject,
        answer: editPreview,
      },
      ({ body }) => projects.preview(body),
    ),
    endpoint(
      'POST /projects',
      {
        role: 'admin',
        summary: 'Add a repository, a builder and a scheduler, and build',
        audit: ({ name }) => name,
        body: newProject,
        answer: submitted,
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
