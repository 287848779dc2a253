import { z } from 'zod';
import { logMatchesView, logRowsView } from '../../model/views/builds/log.ts';
import { byBuild } from '../addressing.ts';
import { HTML, TEXT } from '../media-types.ts';

export const byLog = byBuild.extend({ step: z.string(), log: z.string() });
const count = z.coerce.number().int().min(0);
export const rowsQuery = z.object({
  from: count.default(0),
  count: count.max(2000).default(500),
  paths: z
    .enum(['worker', 'repository'])
    .default('worker')
    .describe("With `repository`, the checkout's folder and the colours are taken out of the text."),
  groups: z.enum(['true', 'false']).optional().describe('Also lists the groups that fold.'),
});
const matchesQuery = z.object({
  from: count.default(0),
  text: z
    .string()
    .min(1)
    .max(500)
    .optional()
    .describe('In any case. Without it, rows that look like errors.'),
});
const textQuery = z.object({
  tail: count.optional().describe('Only so many of the last lines.'),
  follow: z.enum(['true', 'false']).optional().describe('Goes on until the log is complete.'),
});

export const logsSchemas = {
  'GET /builders/:name/builds/:number/steps/:step/logs/:log/rows': {
    params: byLog,
    query: rowsQuery,
    answer: logRowsView,
  },
  'GET /builders/:name/builds/:number/steps/:step/logs/:log/matches': {
    params: byLog,
    query: matchesQuery,
    answer: logMatchesView,
  },
  'GET /builders/:name/builds/:number/steps/:step/logs/:log/html': { params: byLog, answer: HTML },
  'GET /builders/:name/builds/:number/steps/:step/logs/:log/text': {
    params: byLog,
    query: textQuery,
    answer: TEXT,
  },
};
