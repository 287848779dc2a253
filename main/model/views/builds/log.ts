import { z } from 'zod';
import { markerKinds } from '../../../../agent/protocol/log-markers.ts';
import { time } from '../fields.ts';

export const logView = z
  .object({
    name: z.string(),
    kind: z
      .enum(['text', 'html', 'markdown'])
      .describe(
        "An `html` log is a report, served by its `html` route. A `markdown` log is the summary of a workflow's step.",
      ),
    rows: z.int().describe('Rows to display, headers included. A line longer than 4 KiB takes several.'),
    bytes: z.int().describe('The size of the output, without headers.'),
    complete: z.boolean(),
  })
  .meta({ id: 'Log' });
export type LogView = z.infer<typeof logView>;

const logRow = z.object({
  stream: z.enum(['stdout', 'stderr', 'header']),
  time,
  text: z
    .string()
    .describe(
      'The last frame of the row, with its ANSI colour codes, led by those still in force before it.',
    ),
  marker: z
    .enum(markerKinds)
    .optional()
    .describe('Which workflow command wrote the row. `more` is a further line of the message before it.'),
});
export type LogRow = z.infer<typeof logRow>;

const logGroup = z.object({
  first: z.int().describe('The row of its title.'),
  last: z.int().nullable().describe('Its last row. Null while it is being written.'),
  hasError: z.boolean(),
});
export type LogGroupView = z.infer<typeof logGroup>;

export const logRowsView = z
  .object({
    from: z.int().describe('The index of the first row given, counted from 0.'),
    items: z.array(logRow),
    log: logView,
    groups: z
      .array(logGroup)
      .optional()
      .describe('All the groups of the log, in order, if they were asked for.'),
  })
  .meta({ id: 'LogRows' });
export type LogRowsView = z.infer<typeof logRowsView>;

export const logMatchesView = z
  .object({
    items: z.array(z.int()).describe('The rows that match, in order, counted from 0.'),
    next: z.int().nullable().describe('The `from` with which to go on. Null at the present end of the log.'),
    rows: z.int().describe('How many rows the log had when this search began.'),
  })
  .meta({ id: 'LogMatches' });
export type LogMatchesView = z.infer<typeof logMatchesView>;
