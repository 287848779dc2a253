import { z } from 'zod';
import { gridRow, waterfallView } from '../../model/views/builds/activity.ts';
import { buildView } from '../../model/views/builds/build.ts';
import { branchQuery, sourceQuery } from '../addressing.ts';
import { changeLimits } from '../change-limits.ts';
import { pageOf, pageQuery, positiveInteger } from '../paging.ts';

const moment = z.iso.datetime({ offset: true }).optional();

export const filteredQuery = pageQuery.extend({
  builder: z
    .string()
    .optional()
    .describe('Only builds of this builder or matrix. It may be given several times.'),
  ...branchQuery.shape,
  ...changeLimits.shape,
  from: moment.describe('Only builds that started at this time or later.'),
  until: moment.describe('Only builds that started before this time.'),
});
const gridQuery = filteredQuery.extend({ limit: positiveInteger.max(50).default(15) });

export const activitySchemas = {
  'GET /builds': { query: filteredQuery.extend(sourceQuery.shape), answer: pageOf(buildView) },
  'GET /waterfall': { query: filteredQuery, answer: waterfallView },
  'GET /grid': { query: gridQuery, answer: pageOf(gridRow) },
};
