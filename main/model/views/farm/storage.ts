import { z } from 'zod';
import { time } from '../fields.ts';

export const storageView = z
  .object({
    database: z.int().describe('In bytes, like the others. The history, without its logs.'),
    logs: z.int().describe('As stored, which is compressed.'),
    artifacts: z.int(),
    caches: z.int().describe('Counted as for their limit, so a file that several have counts for each.'),
    mirrors: z.int(),
    backups: z.int().describe('Those in the home.'),
    free: z.int(),
    hasRetention: z.boolean().describe('Whether `farm.yaml` lets anything but caches be deleted.'),
    latestBackup: z.object({ folder: z.string(), madeAt: time }).nullable(),
  })
  .meta({ id: 'Storage' });
export type StorageView = z.infer<typeof storageView>;

export const cleaningView = z
  .object({
    builds: z.int(),
    logs: z.int().describe('The builds that lost their logs.'),
    artifacts: z.int().describe('The builds that lost their artifacts.'),
    workFolders: z.int(),
  })
  .meta({ id: 'Cleaning' });
export type CleaningView = z.infer<typeof cleaningView>;
