import { z } from 'zod';
import { configError } from '../farm/farm.ts';

export const pushPlanView = z
  .object({
    branch: z.string().describe('The branch, or refs/tags/NAME.'),
    files: z.array(z.string()).describe("The pipeline's files that were read."),
    errors: z.array(configError).describe('With any, the commit fails and its pipeline builds nothing.'),
    builders: z
      .array(
        z.object({
          name: z.string(),
          needs: z.array(z.string()),
          runs: z.boolean(),
          reason: z
            .string()
            .describe(
              'Why it does not run, or else on what it depends that it does. Empty if it simply runs.',
            ),
        }),
      )
      .describe('First those that the push asks for, each after what it needs.'),
    differences: z
      .array(z.object({ file: z.string(), line: z.number(), text: z.string() }))
      .describe(
        "What the pipeline's workflows ask for that cannot work on the farm, or has no effect there. At most 100.",
      ),
  })
  .meta({ id: 'PushPlan' });
export type PushPlanView = z.infer<typeof pushPlanView>;
