import { z } from 'zod';
import { commitFields, result, time } from '../fields.ts';

const values = z.array(z.number().nullable()).describe('One for each build. Null where it was not measured.');

const measure = z
  .object({
    kind: z.enum([
      'duration',
      'queueTime',
      'passRate',
      'tests',
      'coverage',
      'warnings',
      'treeSize',
      'property',
    ]),
    name: z.string(),
    unit: z.enum(['ms', 'percent', 'decimalPercent', 'bytes', 'count', 'number']),
    values,
    parts: z
      .array(z.object({ name: z.string(), values, typical: z.number() }))
      .describe("What the values are made of: a duration's steps, or tests by their status."),
    latest: z.number(),
    typical: z.number().describe('The median. For the pass rate, that of all these builds.'),
  })
  .meta({ id: 'Measure' });
export type Measure = z.infer<typeof measure>;

const trendBuild = z.object({
  number: z.int(),
  result,
  startedAt: time,
  worker: z.string(),
  branch: z.string().nullable(),
  revision: z.string().nullable(),
  ...commitFields,
});
export type TrendBuild = z.infer<typeof trendBuild>;

export const trendsView = z
  .object({
    builds: z.array(trendBuild).describe('Oldest first.'),
    hasMore: z.boolean().describe('Whether `limit` has left out older builds.'),
    measures: z.array(measure).describe('Only those that some build has.'),
    branches: z.array(z.string()).describe('Those built lately, whatever the query, the latest first.'),
  })
  .meta({ id: 'Trends' });
export type TrendsView = z.infer<typeof trendsView>;

const slowTest = z.object({
  suite: z.string(),
  name: z.string(),
  durationMs: z.number(),
  usualMs: z.number().nullable().describe('The median of the builds before.'),
  history: values.describe('One for each build. Null where it was not among the slowest.'),
});
export type SlowTest = z.infer<typeof slowTest>;

export const slowestTestsView = z
  .object({
    builds: z.array(z.int()).describe('The numbers of the latest builds with timed tests, oldest first.'),
    tests: z.array(slowTest).describe('Of the last of those builds, slowest first.'),
  })
  .meta({ id: 'SlowestTests' });
export type SlowestTestsView = z.infer<typeof slowestTestsView>;

/** Only so many of each build's tests are read, from the slowest down. */
export const TESTS_COMPARED = 500;
