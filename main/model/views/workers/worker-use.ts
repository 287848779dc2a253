import { z } from 'zod';
import { place } from '../farm/config.ts';
import { time } from '../fields.ts';
import { vitalsView } from './machine.ts';

const share = z.number().min(0).max(1);

const busyView = z.object({
  since: time.describe('24 hours ago, or later on a farm that has finished over 10,000 builds since then.'),
  share: share.describe('Of that time, how much it ran at least one build.'),
  builds: z.int(),
  periods: z.array(share).describe('The same share for each 24th of that time, oldest first.'),
});
export type BusyView = z.infer<typeof busyView>;

export const workerActivityView = z
  .object({
    name: z.string(),
    vitals: vitalsView.nullable().describe('At most a few seconds old. Null unless it is online.'),
    busy: busyView,
  })
  .meta({ id: 'WorkerActivity' });
export type WorkerActivityView = z.infer<typeof workerActivityView>;

const workerList = z.object({
  section: z.enum(['builders', 'repositories']),
  name: z.string(),
  workers: z.array(z.string()),
  lacks: z.array(z.string()).describe('The labels that the builder requires, and this worker lacks.'),
});
export type WorkerList = z.infer<typeof workerList>;

export const workerUsesView = z
  .object({
    namedBy: z
      .array(place)
      .describe('The entries of farm.yaml that name it, and so keep it from being removed.'),
    onlyWorkerOf: z.array(z.string()).describe('The builders that no other worker may run.'),
    lists: z
      .array(workerList)
      .describe("The builders and the pipelines' grants that list their workers by name."),
  })
  .meta({ id: 'WorkerUses' });
export type WorkerUsesView = z.infer<typeof workerUsesView>;
