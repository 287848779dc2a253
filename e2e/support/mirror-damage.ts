import { readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';

/** What a power cut, a failing disk or a cleaning tool does to a bare git repository. */
export const MIRROR_DAMAGE: Record<string, (folder: string) => Promise<unknown>> = {
  'a zeroed config': (folder) => overwrite(join(folder, 'config'), (bytes) => bytes.fill(0)),
  'an empty config': (folder) => writeFile(join(folder, 'config'), ''),
  'a zeroed HEAD': (folder) => overwrite(join(folder, 'HEAD'), (bytes) => bytes.fill(0)),
  'garbled refs': (folder) => writeFile(join(folder, 'packed-refs'), 'rubbish'),
  // Commits come first in a pack, and the contents of files last.
  'a pack with a damaged start': (folder) => damagePack(folder, (bytes) => bytes.fill(0, 20, 40)),
  'a pack with a damaged end': (folder) =>
    damagePack(folder, (bytes) => bytes.fill(0, bytes.length - 26, bytes.length - 20)),
  'a truncated pack': (folder) => damagePack(folder, (bytes) => bytes.subarray(0, 30)),
  async 'missing objects'(folder) {
    for (const name of await readdir(join(folder, 'objects')))
      await rm(join(folder, 'objects', name), { recursive: true });
  },
  async 'a file in its place'(folder) {
    await rm(folder, { recursive: true });
    await writeFile(folder, '');
  },
};

async function damagePack(folder: string, change: (bytes: Buffer) => Buffer): Promise<void> {
  await execa('git', ['--git-dir', folder, 'repack', '-adq']);
  const packs = join(folder, 'objects', 'pack');
  for (const name of await readdir(packs))
    if (name.endsWith('.pack')) await overwrite(join(packs, name), change);
}

/** git's objects are read-only, so the file is replaced. */
async function overwrite(file: string, change: (bytes: Buffer) => Buffer): Promise<void> {
  const bytes = await readFile(file);
  await rm(file);
  await writeFile(file, change(bytes));
}
