import { z } from 'zod';
import { optionalLine } from '../../model/optional-line.ts';
import { MAX_UNPUSHED_COMMITS } from '../../model/source/revision.ts';
import { givenProperties } from '../../model/views/fields.ts';
import { diffView } from '../../model/views/results/problem.ts';
import { pushPlanView } from '../../model/views/starting/push-plan.ts';
import { tryHistory, tryPreview } from '../../model/views/starting/try.ts';
import { byId, submitted } from '../addressing.ts';

export const workBody = z
  .strictObject({
    folder: z
      .string()
      .min(1)
      .optional()
      .describe("A working folder on the master's machine. For administrators."),
    patch: z.string().optional().describe('Or else a patch, in Base64.'),
    level: z.int().min(0).max(100).optional().describe("Folders to strip from the patch's paths."),
    repository: optionalLine,
    branch: optionalLine,
    base: optionalLine.describe("The revision that the patch applies to. The branch's tip by default."),
  })
  .refine(
    ({ folder, patch }) => (folder === undefined) !== (patch === undefined),
    'give either a folder or a patch',
  );

const previewBody = workBody.safeExtend({
  exclude: z.array(z.string()).default([]).describe('Files to leave as the base has them.'),
});

const submitBody = previewBody.safeExtend({
  builders: z
    .array(z.string())
    .default([])
    .describe(
      'By default, what a push would build if the work has a pipeline, and otherwise all that check out the repository.',
    ),
  likePush: z.boolean().default(false).describe('Builds what a push would. It takes no `builders`.'),
  only: z.array(z.string()).optional().describe('If given, all other files are left so too.'),
  reason: z.string().max(1000).nullish(),
  properties: givenProperties.default({}),
});

const planBody = workBody.safeExtend({
  ref: optionalLine.describe(
    "The branch, or refs/tags/NAME, that it would be pushed to. The work's branch by default.",
  ),
});

const baseBody = z.strictObject({
  history: z.array(z.string().regex(/^\w[^\s\p{Cc}]{0,299}$/u, { abort: true })).max(MAX_UNPUSHED_COMMITS),
  system: z.string().max(100).default('git').describe('The type of repository that the folder is from.'),
  location: optionalLine.describe('Where it was checked out from.'),
  branch: optionalLine,
  repository: optionalLine,
});

export const trySchemas = {
  'GET /try': { answer: tryHistory },
  'POST /try/base': {
    body: baseBody,
    answer: z.object({ repository: z.string(), branch: z.string().nullable(), base: z.string() }),
  },
  'POST /try/preview': { body: previewBody, answer: tryPreview },
  'POST /try/plan': { body: planBody, answer: pushPlanView },
  'POST /try': { body: submitBody, answer: submitted },
  'GET /buildsets/:id/diff': { params: byId, answer: diffView },
  'GET /buildsets/:id/patch': { params: byId, answer: 'text/plain' },
};
