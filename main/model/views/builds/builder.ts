import { z } from 'zod';
import { buildBrief } from './build.ts';
import { result, stopping } from '../fields.ts';

/** A property that a builder asks for when it is forced. */
const parameterView = z
  .object({
    name: z.string(),
    type: z.enum(['text', 'integer', 'boolean', 'choice']),
    description: z.string().nullable(),
    default: z
      .union([z.string(), z.number(), z.boolean()])
      .nullable()
      .describe('With none, a force must give it.'),
    choices: z.array(z.string()),
    min: z.int(),
    max: z.int(),
  })
  .meta({ id: 'Parameter' });

export type Parameter = z.infer<typeof parameterView>;

export const builderView = z
  .object({
    name: z.string(),
    group: z.string().nullable().describe('The matrix that it comes from.'),
    workflow: z
      .string()
      .nullable()
      .describe("For a workflow's job, the name by which the whole workflow is forced."),
    notRunHere: z.string().nullable().describe("Why the farm skips a workflow's job, whatever the commit."),
    description: z.string().nullable(),
    category: z.string().nullable(),
    repositories: z.array(z.string()).describe('Those that it checks out, in the order of its steps.'),
    workers: z.array(z.string()).describe('Those that may have the labels that it requires.'),
    requires: z.array(z.string()),
    steps: z.array(z.string()),
    parameters: z.array(parameterView),
    state: z.enum(['building', 'paused', 'offline', 'waiting', 'idle']).describe('The first that is true.'),
    paused: z.boolean(),
    missing: z
      .array(z.string())
      .describe('Says which of the branches and repositories that it builds are gone.'),
    lastResult: result
      .nullable()
      .describe(
        'Its verdict on the default branch, or its latest if it has never built that. With `?branch=`, on that branch.',
      ),
    lastBuild: buildBrief.nullable().describe('The build that `lastResult` comes from.'),
    running: z.array(buildBrief),
    queued: z.int(),
    recent: z
      .array(z.object({ number: z.int(), result: result.nullable(), stopping }))
      .describe('Up to 12, newest first.'),
  })
  .meta({ id: 'Builder' });
export type BuilderView = z.infer<typeof builderView>;

export const definitionView = z
  .object({
    repository: z.string(),
    branch: z.string(),
    revision: z.string().describe('The commit that it was read from.'),
    file: z.string(),
    line: z.int().describe('Where `text` begins in the file.'),
    text: z.string().describe('Its entry, or that of its matrix, as it is written.'),
  })
  .meta({ id: 'Definition' });
export type DefinitionView = z.infer<typeof definitionView>;
