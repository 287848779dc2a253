import { z } from 'zod';
import { MAX_CHANGES_IN_PUSH } from '../../model/source/change.ts';
import { optionalLine } from '../../model/optional-line.ts';
import { changeView, pushView } from '../../model/views/starting/change.ts';
import { changeLimits } from '../change-limits.ts';

const repositoryName = optionalLine.describe('May be left out when the farm has only one.');

const commit = z.strictObject({
  who: z.string().min(1).max(1000),
  revision: optionalLine,
  branch: optionalLine,
  category: optionalLine,
  files: z.array(z.string()).default([]),
  comments: z.string().default(''),
  when: z.iso.datetime({ offset: true }).optional(),
});

const push = z.strictObject({
  repository: repositoryName,
  changes: z.array(commit).max(MAX_CHANGES_IN_PUSH).describe('Oldest first.'),
});

export const pushedChangesSchemas = {
  'POST /changes': {
    body: commit.extend({ repository: repositoryName }),
    query: changeLimits,
    answer: changeView,
  },
  'POST /pushes': { body: push, query: changeLimits, answer: pushView },
};
