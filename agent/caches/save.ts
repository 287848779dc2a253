import { createWriteStream, readFileSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { ContentStore, piecesOf } from '../protocol/content-store.ts';
import type { TaskRequest, TaskResult } from '../protocol/tasks.ts';
import { addToStore } from './add-to-store.ts';
import { listTree } from './list-tree.ts';

/** Copies some paths of the current folder into the worker's store. */
export async function saveCache(request: TaskRequest<'saveCache'>): Promise<TaskResult<'saveCache'>> {
  const { lines, sources } = await listTree(process.cwd(), request);
  return addToStore(request, async (store) => {
    // The tree comes first, so that a sweep finds whatever a killed save has left.
    const text = Buffer.from(lines.map((line) => `${JSON.stringify(line)}\n`).join(''));
    const tree = await store.write([text], (hash) => store.treeFile(hash));
    for (const [hash, place] of sources) {
      if (await store.isIntact(store.objectFile(hash), hash)) continue;
      const written = await store.write(piecesOf(place), (actual) => store.objectFile(actual));
      if (written !== hash) throw new Error(`${place} changed meanwhile`);
    }
    return { tree, files: lines.filter(([kind]) => !['root', 'boundTo', 'folder'].includes(kind)).length };
  });
}

/** Packs the files that the master has asked for. */
export async function packCache({ store, wants, pack }: TaskRequest<'packCache'>): Promise<null> {
  await pipeline(new ContentStore(store).pack(readFileSync(wants)), createWriteStream(pack));
  return null;
}
