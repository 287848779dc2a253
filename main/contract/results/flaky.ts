import { z } from 'zod';
import { flakyTestView, muteView, testHistoryView } from '../../model/views/results/problem.ts';
import { byId, byName } from '../addressing.ts';
import { pageOf } from '../paging.ts';

const testName = z.object({ suite: z.string().max(1000).default(''), name: z.string().min(1).max(1000) });

const muteBody = z.strictObject({
  ...testName.shape,
  builder: z.string().nullable().default(null).describe('Every builder by default.'),
  reason: z.string().trim().min(1, 'say why it is muted').max(1000),
  until: z
    .union(
      [z.iso.datetime({ offset: true }), z.iso.date()],
      'expected a date such as 2030-01-31, or an ISO time',
    )
    .describe('A date alone means the end of that day, on the master.'),
});

export const flakySchemas = {
  'GET /builders/:name/test-history': { params: byName, query: testName, answer: testHistoryView },
  'GET /flaky-tests': { query: z.object({ builder: z.string().optional() }), answer: pageOf(flakyTestView) },
  'GET /mutes': { answer: pageOf(muteView) },
  'POST /mutes': { body: muteBody, answer: muteView },
  'DELETE /mutes/:id': { params: byId, answer: z.object({}) },
};
