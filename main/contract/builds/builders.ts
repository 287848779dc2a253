import { z } from 'zod';
import { optionalLine } from '../../model/optional-line.ts';
import { builderView, definitionView } from '../../model/views/builds/builder.ts';
import { givenProperties } from '../../model/views/fields.ts';
import { branchQuery, byName, submitted } from '../addressing.ts';
import { pageOf } from '../paging.ts';

const forceBody = z.strictObject({
  branch: optionalLine,
  revision: optionalLine,
  verify: z
    .boolean()
    .optional()
    .describe('Refuses a branch or a revision that the repository does not have.'),
  reason: z.string().max(1000).nullish(),
  properties: givenProperties.nullish(),
  clean: z.boolean().optional().describe('Checks out into an empty folder.'),
  priority: z.int().min(-10_000).max(10_000).optional().describe('Each point is a minute of head start.'),
});

export const buildersSchemas = {
  'POST /builders/:name/pause': { params: byName, answer: builderView },
  'POST /builders/:name/resume': { params: byName, answer: builderView },
  'GET /builders': { query: branchQuery, answer: pageOf(builderView) },
  'GET /builders/:name': { params: byName, answer: builderView },
  'POST /builders/:name/force': { params: byName, body: forceBody, answer: submitted },
  'GET /builders/:name/definition': { params: byName, answer: definitionView },
  'GET /builders/:name/branches': { params: byName, answer: pageOf(z.string()) },
};
