import { z } from 'zod';
import { PROBLEMS_COUNTED_BY_CAUSE } from '../../problem.ts';
import { time } from '../fields.ts';

export const configError = z
  .object({
    file: z.string(),
    line: z.int(),
    column: z.int(),
    path: z.string().describe('Such as `builders.full.workers`. Empty for the file as a whole.'),
    message: z.string(),
    excerpt: z.string().describe('The line itself.'),
  })
  .meta({ id: 'ConfigError' });
export type ConfigError = z.infer<typeof configError>;

const strandedInstance = z
  .object({
    worker: z.string(),
    id: z.string().describe('What its service calls it.'),
    error: z.string(),
  })
  .meta({ id: 'StrandedInstance' });
export type StrandedInstance = z.infer<typeof strandedInstance>;

const pendingConfig = z
  .object({
    reason: z.string().describe('What the file does, such as `removes the builder "full"` or `is empty`.'),
    appliesAt: time
      .nullable()
      .describe('When it is applied if it stays as it is. Null if only a reload does.'),
  })
  .meta({ id: 'PendingConfig' });
export type PendingConfig = z.infer<typeof pendingConfig>;

export const farmView = z
  .object({
    project: z.object({ name: z.string(), url: z.string().nullable() }),
    version: z.string(),
    configFile: z.string(),
    configLoadedAt: time.nullable().describe('Null if no good file has been read since the start.'),
    configErrors: z
      .array(configError)
      .describe('While there are any, the last good configuration stays in use.'),
    pendingConfig: pendingConfig
      .nullable()
      .describe('Set while a file that may be half written is held back.'),
    paused: z.boolean(),
    openProblems: z.int(),
    openCauses: z.int().describe(`How many causes the newest ${PROBLEMS_COUNTED_BY_CAUSE} of them have.`),
    diskFull: z.string().nullable().describe("What to do, while builds wait for room on the master's disk."),
    databaseError: z
      .string()
      .nullable()
      .describe(
        'What happened and what to do, once the database is lost or damaged. The farm then stores nothing.',
      ),
    strandedInstances: z
      .array(strandedInstance)
      .describe('Those of removed workers that cannot be stopped, and may still be running.'),
  })
  .meta({ id: 'Farm' });
export type FarmView = z.infer<typeof farmView>;
