import { z } from 'zod';
import { buildsetView } from '../builds/build.ts';
import { pushPlanView } from './push-plan.ts';

const draftFile = z.object({
  path: z.string(),
  status: z.enum(['added', 'modified', 'deleted', 'untracked']),
  added: z.int().nullable().describe('Lines. Null for a binary file.'),
  removed: z.int().nullable(),
  diff: z.string().nullable().describe('Its hunks. Null if it is binary, or too large to show.'),
});
export type DraftFile = z.infer<typeof draftFile>;

export const tryPreview = z
  .object({
    repository: z.string(),
    branch: z.string().nullable(),
    base: z.string().describe('The revision that the files differ from.'),
    files: z.array(draftFile),
    builders: z.array(z.string()).describe('Those that the caller may try this repository on.'),
    push: pushPlanView
      .nullable()
      .describe('What a try like a push would build. Null if no push to this repository builds anything.'),
    leftOut: buildsetView.shape.leftOut,
    refusal: z.string().nullable().describe('Why the files of `exclude` cannot be left out, if that is so.'),
  })
  .meta({ id: 'TryPreview' });
export type TryPreview = z.infer<typeof tryPreview>;

export const tryHistory = z
  .object({
    folders: z.array(z.string()).describe('Those that were tried or added as projects, latest first.'),
    recent: z.array(buildsetView),
    runs: z.array(buildsetView).describe('The latest commands of `headrace run`.'),
  })
  .meta({ id: 'TryHistory' });
export type TryHistory = z.infer<typeof tryHistory>;
