import { z } from 'zod';
import { editPreview } from '../../model/views/farm/config.ts';
import { grant, newProject, projectProposal } from '../../model/views/farm/project.ts';
import { pushPlanView } from '../../model/views/starting/push-plan.ts';
import { submitted } from '../addressing.ts';

const location = z
  .string()
  .trim()
  .regex(/^\P{Cc}{1,2000}$/u, 'expected a folder or a URL')
  .describe("A folder on the master's machine, or a URL that git can clone.");

const planBody = z.strictObject({
  url: location.describe('That of a proposal. The workflows are as the latest proposal read them.'),
  pipeline: grant.pick({ workers: true, allow: true }),
});

const nothingSubmitted = z.object({ buildset: z.null() }).describe('Its pipeline has nothing to build yet.');

export const projectsSchemas = {
  'POST /projects/proposal': { body: z.strictObject({ location }), answer: projectProposal },
  'POST /projects/plan': { body: planBody, answer: pushPlanView },
  'POST /projects/preview': { body: newProject, answer: editPreview },
  'POST /projects': {
    body: newProject,
    answer: z.union([submitted, nothingSubmitted]),
  },
};
