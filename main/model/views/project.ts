import { z } from 'zod';

const written = z.record(z.string(), z.unknown());

export const projectProposal = z
  .object({
    name: z.string().describe('One that farm.yaml does not have.'),
    url: z.string(),
    branch: z.string(),
    recipes: z
      .array(
        z.object({
          label: z.string(),
          evidence: z.string().nullable().describe('The file that gave it away.'),
          steps: z.array(written),
          bisect: z.boolean().describe('Whether the steps are known to be safe to repeat on older commits.'),
        }),
      )
      .describe('The likeliest first. The last is a bare start that fits any project.'),
  })
  .meta({ id: 'ProjectProposal' });
export type ProjectProposal = z.infer<typeof projectProposal>;

export const newProject = z
  .strictObject({
    name: z.string(),
    url: z.string(),
    steps: z.array(written),
    bisect: z.boolean().optional(),
    history: z
      .enum(['continue', 'new'])
      .optional()
      .describe(
        'Needed if a deleted project had this name: whether to take over its builds, or move them to another name.',
      ),
  })
  .meta({ id: 'NewProject' });
export type NewProject = z.infer<typeof newProject>;
