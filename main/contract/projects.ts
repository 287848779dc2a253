import { z } from 'zod';
import { editPreview } from '../model/views/config.ts';
import { newProject, projectProposal } from '../model/views/project.ts';

const surveyBody = z.strictObject({
  location: z
    .string()
    .trim()
    .regex(/^\P{Cc}{1,2000}$/u, 'expected a folder or a URL')
    .describe("A folder on the master's machine, or a URL that git can clone."),
});

export const projectsSchemas = {
  'POST /projects/proposal': { body: surveyBody, answer: projectProposal },
  'POST /projects/preview': { body: newProject, answer: editPreview },
  'POST /projects': {
    body: newProject,
    answer: z.object({
      buildset: z.int().nullable().describe('Null if its pipeline has nothing to build yet.'),
    }),
  },
};
