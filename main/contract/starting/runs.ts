import { z } from 'zod';
import { labelList } from '../../model/labels.ts';
import { isInnerFolder, isInnerGlob } from '../../model/run.ts';
import { byId, submitted } from '../addressing.ts';
import { BYTES } from '../media-types.ts';

const word = z.string().regex(/^[^\0]*$/, 'expected no NUL character');
const glob = z
  .string()
  .refine(isInnerGlob, 'expected a path or a glob inside the folder, such as dist/*.tgz');

const runBody = z.strictObject({
  command: z
    .array(word)
    .min(1)
    .max(10_000)
    .refine(([program]) => program !== '', 'expected a command')
    .describe('A program and its arguments. A single item is a line for the shell.'),
  folder: z
    .string()
    .min(1)
    .max(5000)
    .describe('Names the working folder, as HOST:PATH. Runs with the same name share a copy on each worker.'),
  tree: z
    .string()
    .regex(/^[\da-f]{64}$/)
    .describe("The hash of the folder's list of files."),
  workdir: z
    .string()
    .refine(isInnerFolder, 'expected a path inside the folder')
    .default('')
    .describe("Where the command runs, from the folder's top."),
  get: z.array(glob).max(100).default([]).describe('Globs, from `workdir`, of files to keep as artifacts.'),
  clean: z.boolean().default(false).describe('Starts from an empty folder.'),
  colour: z.boolean().default(false).describe('Asks the command for coloured output.'),
  terminal: z
    .strictObject({ columns: z.int().min(1).max(10_000), rows: z.int().min(1).max(10_000) })
    .optional()
    .describe('Gives the command a terminal, which merges stderr into stdout, if its worker can.'),
  worker: z.string().optional().describe('By default, the one that the folder last ran on, or else any.'),
  requires: labelList.default([]).describe('Labels that the worker must have.'),
});

const byTree = z.object({ tree: runBody.shape.tree });

export const runsSchemas = {
  'POST /runs/trees/:tree': {
    params: byTree,
    upload: BYTES,
    answer: z.object({
      lacking: z.string().describe('The hashes of the files that the master lacks, joined, in Base64.'),
    }),
  },
  'POST /runs/trees/:tree/files': { params: byTree, upload: BYTES, answer: z.object({}) },
  'POST /runs': { body: runBody, answer: submitted },
  'GET /runs/:id/output': {
    params: byId,
    query: z.object({
      skip: z.coerce.number().int().min(0).default(0).describe('Leaves out so many of the first chunks.'),
    }),
    answer: BYTES,
  },
};
