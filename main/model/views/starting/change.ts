import { z } from 'zod';
import { buildReference, result, stopping, time } from '../fields.ts';

export const changeView = z
  .object({
    id: z.int(),
    repository: z.string().nullable(),
    who: z.string(),
    revision: z.string().nullable(),
    branch: z.string().nullable(),
    category: z.string().nullable(),
    files: z.array(z.string()),
    fileCount: z.int().describe('Of all its files, however few `?files=` asks for.'),
    comments: z.string(),
    commentsLength: z.int().describe('Of the whole message, however little `?comments=` asks for.'),
    when: time.describe('When it was committed.'),
    receivedAt: time.describe('When the master learned of it.'),
  })
  .meta({ id: 'Change' });
export type ChangeView = z.infer<typeof changeView>;

export const builtChangeView = changeView
  .extend({
    builds: z.array(buildReference.extend({ result: result.nullable(), stopping })),
    queued: z.array(z.string()).describe('The builders on which it waits for a build.'),
    dueAt: time.nullable().describe('When a scheduler will ask for its builds, if it waits for a timer.'),
  })
  .meta({ id: 'BuiltChange' });
export type BuiltChangeView = z.infer<typeof builtChangeView>;

export const pushView = z
  .object({
    added: z.array(changeView),
    known: z.array(changeView).describe('Those that the master had heard of already.'),
  })
  .meta({ id: 'Push' });
export type PushView = z.infer<typeof pushView>;

export const repositoryView = z
  .object({
    name: z.string(),
    type: z.string(),
    address: z.string(),
    isChangeSource: z.boolean().optional().describe('True for an entry of "changeSources".'),
    hasPipeline: z.boolean().optional().describe('True if its commits say how they are built.'),
    hasPipelineErrors: z
      .boolean()
      .optional()
      .describe('True if errors keep its default branch from being built.'),
    polledAt: time.nullable(),
    error: z.string().nullable().describe('Why the last poll failed.'),
  })
  .meta({ id: 'Repository' });
export type RepositoryView = z.infer<typeof repositoryView>;
