import { mkdirSync, statSync } from 'node:fs';
import { messageOf } from '../errors.ts';
import { lockCurrentFolder } from '../files/folder-lock.ts';
import { measureDisk } from '../machine/vitals.ts';
import { ContentStore } from '../protocol/content-store.ts';
import { saysDiskIsFull } from '../protocol/full-disk.ts';
import type { StoreUse } from '../protocol/tasks.ts';

/** A tree that is this new may be on its way to the master, or have reached it after it listed its own. */
const NEW_TREE_MS = 10 * 60_000;
const LOW_DISK_BYTES = 5 * 1024 ** 3;

/** Locks the worker's store, deletes the trees that the master no longer has, and then calls `add`. */
export async function addToStore<Value>(
  { store: folder, trees }: StoreUse,
  add: (store: ContentStore) => Promise<Value>,
): Promise<Value> {
  const store = new ContentStore(folder);
  mkdirSync(folder, { recursive: true });
  process.chdir(folder);
  await lockCurrentFolder(() => undefined);
  const { free = Infinity, total = 0 } = (await measureDisk(folder)) ?? {};
  // On a nearly full disk all older caches are deleted. The master can send them again, and a worker whose disk is
  // full gets no build that could free space later.
  const wanted = new Set(free < Math.min(total / 10, LOW_DISK_BYTES) ? [] : trees);
  await store.sweep(
    (tree) =>
      wanted.has(tree) || performance.timeOrigin - statSync(store.treeFile(tree)).mtimeMs < NEW_TREE_MS,
  );
  try {
    return await add(store);
  } catch (error) {
    if (saysDiskIsFull(messageOf(error))) await store.sweep(() => false);
    throw error;
  }
}
