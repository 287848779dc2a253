import { z } from 'zod';
import { importedWorkerTypes } from '../../imported-worker-types.ts';

export const importRequest = z
  .strictObject({
    file: z
      .string()
      .trim()
      .regex(/^\P{Cc}{1,2000}$/u, 'expected a path')
      .describe("A master.cfg, or its folder, on the master's machine. It is run as a Python program."),
    python: z.string().trim().min(1).max(2000).optional().describe('The interpreter. python3 by default.'),
    workers: z
      .enum(importedWorkerTypes)
      .default('inbound')
      .describe('The type for workers that dial in to Buildbot.'),
    storeSecrets: z.boolean().default(false).describe('Stores its passwords as the values of the secrets.'),
    add: z
      .boolean()
      .optional()
      .describe('Gives the present farm.yaml with the imported entries added to it.'),
  })
  .meta({ id: 'ImportRequest' });
export type ImportRequest = z.infer<typeof importRequest>;

const importNote = z.object({
  kind: z
    .enum(['error', 'todo', 'note'])
    .describe(
      'An error stops farm.yaml from loading, a todo was not carried over, and a note needs no work.',
    ),
  file: z.string().describe("From master.cfg's folder."),
  line: z.int(),
  message: z.string(),
});
export type ImportNote = z.infer<typeof importNote>;

export const importedFarm = z
  .object({
    text: z.string().describe('The farm.yaml.'),
    notes: z.array(importNote),
    secrets: z
      .array(z.object({ name: z.string(), state: z.enum(['stored', 'not stored', 'taken']) }))
      .describe('The passwords that became secrets. One whose name is taken keeps its earlier value.'),
    addedTo: z
      .object({
        version: z.string().describe('That of the farm.yaml that `text` holds. Send it with the save.'),
        remarks: z
          .array(z.string())
          .describe("What differs, so that the farm's own entries stay as they are."),
      })
      .optional()
      .describe('Given with `add`.'),
  })
  .meta({ id: 'ImportedFarm' });
export type ImportedFarm = z.infer<typeof importedFarm>;
