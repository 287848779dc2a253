import { z } from 'zod';
import { buildBrief, stepView } from './build.ts';
import { changeView } from '../starting/change.ts';
import { time } from '../fields.ts';

const noteView = z
  .object({
    id: z.int(),
    time,
    kind: z
      .enum(['online', 'offline', 'reload'])
      .describe('A worker came or went, or farm.yaml was applied.'),
    worker: z.string().nullable(),
    text: z.string().describe('Why the worker went. May be empty.'),
  })
  .meta({ id: 'Note' });
export type NoteView = z.infer<typeof noteView>;

export const waterfallView = z
  .object({
    builds: z.array(buildBrief.extend({ buildset: z.int(), steps: z.array(stepView) })),
    changes: z.array(changeView).describe('Those received in the time that the builds span.'),
    notes: z.array(noteView).describe('Those of that time.'),
    next: z.string().nullable(),
  })
  .meta({ id: 'Waterfall' });
export type WaterfallView = z.infer<typeof waterfallView>;

export const gridRow = z
  .object({
    revision: z.string(),
    branch: z.string().nullable(),
    change: changeView.nullable().describe('The commit, if the master was told of it.'),
    startedAt: time.describe('When it was first built.'),
    builds: z.array(buildBrief).describe("Each builder's latest build of it. Try builds do not count."),
  })
  .meta({ id: 'GridRow' });
export type GridRow = z.infer<typeof gridRow>;
