import { readFile, writeFile } from 'node:fs/promises';
import type { Home } from '../files/home.ts';
import { toTime } from '../model/views/fields.ts';
import { type StorageView, storageView } from '../model/views/farm/storage.ts';

export async function latestBackup(home: Home): Promise<StorageView['latestBackup']> {
  try {
    return storageView.shape.latestBackup.parse(JSON.parse(await readFile(home.latestBackup, 'utf8')));
  } catch {
    return null;
  }
}

export async function recordBackup(home: Home, folder: string, time: number): Promise<void> {
  const text = `${JSON.stringify({ folder, madeAt: toTime(time) })}\n`;
  // A full disk is a good reason for a backup to elsewhere, and no reason to call that one failed.
  await writeFile(home.latestBackup, text).catch(() => undefined);
}
