import type { WorkerGit } from './worker-git.ts';

/** The setting in which a clone keeps the size that its objects had when they were last in one pack. */
const PACKED_KIB = 'headrace.packedKiB';
const MAX_GROWTH = 1.5;
/** As for git's own `gc.autoPackLimit`, since each look-up of an object goes through the packs. */
const MAX_PACKS = 50;
/** A pack is up to three files, each of which takes whole blocks of the disk. */
const OVERHEAD_KIB = 12;

/** Each checkout adds a pack, with a whole copy of each file that it changes. Repacking makes deltas of those. */
export async function repackIfGrown(git: WorkerGit): Promise<void> {
  let size = await measure(git);
  if (size.packs > 1) {
    const packedKiB = Number(await git.run(['config', '--local', '--default=0', '--get', PACKED_KIB]));
    if (size.packs <= MAX_PACKS && size.kib <= packedKiB * MAX_GROWTH) return;
    await git.run(['repack', '-a', '-d', '-n', '-q']);
    size = await measure(git);
  }
  await git.run(['config', PACKED_KIB, String(size.kib)]);
}

async function measure(git: WorkerGit): Promise<{ packs: number; kib: number }> {
  const report = await git.run(['count-objects', '-v']);
  const field = (name: string): number => Number(new RegExp(`^${name}: (\\d+)`, 'm').exec(report)?.[1] ?? 0);
  return { packs: field('packs'), kib: field('size-pack') + field('packs') * OVERHEAD_KIB };
}
