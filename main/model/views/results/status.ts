import { z } from 'zod';
import { configError } from '../farm/farm.ts';
import { result, stopping, time } from '../fields.ts';

export const statusState = z.enum(['passed', 'failed', 'pending', 'none']);
export type StatusState = z.infer<typeof statusState>;

export const statusView = z
  .object({
    revision: z
      .string()
      .nullable()
      .describe('For a branch, its newest commit that a builder was asked about.'),
    state: statusState.describe(
      '"none" if it was not built, or if a builder that was asked gave no verdict.',
    ),
    builds: z
      .array(
        z.object({
          builder: z.string(),
          number: z
            .int()
            .nullable()
            .describe('Null for a request that has no build, or whose build was deleted.'),
          result: result.nullable().describe('Null while it is queued or running.'),
          stopping,
          reused: z
            .literal(true)
            .optional()
            .describe(
              'Present if the build is an earlier one with the same inputs, whose result was reused.',
            ),
          stuck: z.string().optional().describe('Why no worker could ever serve its request.'),
          skipReason: z.string().optional().describe("Why a workflow's job was skipped, or not run here."),
        }),
      )
      .describe('One for each builder, sorted by name.'),
    errors: z
      .array(configError)
      .optional()
      .describe("What is wrong with the commit's pipeline, if anything is."),
  })
  .meta({ id: 'Status' });
export type StatusView = z.infer<typeof statusView>;

export const datedStatusView = statusView
  .extend({
    dueAt: time
      .nullable()
      .describe("When the commit, or the branch's tip, will be built if it waits for a timer."),
  })
  .meta({ id: 'DatedStatus' });
