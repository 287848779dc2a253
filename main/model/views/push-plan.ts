import { z } from 'zod';
import { configError } from './farm.ts';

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
            .describe('Why it does not run, or why it does if only another needs it. Else empty.'),
        }),
      )
      .describe('First those that run, each after what it needs.'),
  })
  .meta({ id: 'PushPlan' });
export type PushPlanView = z.infer<typeof pushPlanView>;
