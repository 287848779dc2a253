import { z } from 'zod';
import { editPreview } from '../model/views/config.ts';
import { newProject, projectProposal } from '../model/views/project.ts';
import { submitted } from './addressing.ts';

const surveyBody = z.strictObject({
  location: z
    .string()
    .trim()
    .regex(/^\P{Cc}{1,2000}$/u, 'expected a folder or a URL')
    .describe("A folder on the master's machine, or a URL that git can clone."),
});

const nothingSubmitted = z.object({ buildset: z.null() }).describe('Its pipeline has nothing to build yet.');

export const projectsSchemas = {
  'POST /projects/proposal': { body: surveyBody, answer: projectProposal },
  'POST /projects/preview': { body: newProject, answer: editPreview },
  'POST /projects': {
    body: newProject,
    answer: z.union([submitted, nothingSubmitted]),
  },
};
