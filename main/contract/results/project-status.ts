import { z } from 'zod';
import {
  commitBrief,
  commitDetail,
  projectView,
  refKind,
  refView,
  searchResults,
} from '../../model/views/results/project-status.ts';
import { byName } from '../addressing.ts';
import { changeLimits } from '../change-limits.ts';
import { pageOf, pageQuery } from '../paging.ts';

const byCommit = byName.extend({ revision: z.string() });
const refsQuery = pageQuery.extend({
  kind: refKind.default('branch'),
  search: z.string().max(500).default('').describe('Only those whose name holds this, in any case.'),
});
const commitsQuery = pageQuery.extend({
  branch: z
    .string()
    .optional()
    .describe('A branch, or the ref of a tag or pull request. The default branch by default.'),
});

const searchQuery = z.object({
  text: z
    .string()
    .trim()
    .min(1)
    .max(200)
    .describe("Words of a name or a subject, or the start of a commit's id."),
});

export const projectStatusSchemas = {
  'GET /search': { query: searchQuery, answer: searchResults },
  'GET /projects': { answer: pageOf(projectView) },
  'GET /projects/:name': { params: byName, answer: projectView },
  'GET /repositories/:name/refs': { params: byName, query: refsQuery, answer: pageOf(refView) },
  'GET /repositories/:name/commits': { params: byName, query: commitsQuery, answer: pageOf(commitBrief) },
  'GET /repositories/:name/commits/:revision': {
    params: byCommit,
    query: changeLimits,
    answer: commitDetail,
  },
  'POST /repositories/:name/commits/:revision/rebuild': {
    params: byCommit,
    answer: z.object({ buildsets: z.array(z.int()) }),
  },
};
