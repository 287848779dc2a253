import { pipeline, type Readable } from 'node:stream';
import { createGzip } from 'node:zlib';
import type { CheckoutRequest } from '../../../sdk/step.ts';
import type { Tree } from './worker-clone.ts';
import type { CheckoutStep } from './worker-git.ts';

/**
 * Checks out by sending an archive, for a worker whose git is missing or too old. `place` is a path beside the tree
 * for its own files.
 */
export async function sendArchive(
  step: CheckoutStep,
  tree: Tree,
  request: CheckoutRequest,
  { place, lack }: { place: string; lack: string },
): Promise<void> {
  const { worker } = step;
  const { mode, workdir } = request;
  step.note(
    `${worker.name} has ${lack}, so it gets the files of ${tree.revision.slice(0, 10)} as an archive.`,
  );
  const [archive, list] = [`${place}.tar.gz`, `${place}.files`];
  await worker.write(archive, () => compressed(tree));
  // A `.git` folder from when the worker had git would name the wrong commit.
  await worker.remove(mode === 'update' ? `${workdir}/.git` : workdir);
  await worker.unpack(archive, workdir, list);
  await worker.remove(archive);
}

function compressed(tree: Tree): Readable {
  // The callback can ignore an error, since the returned stream emits it to its reader.
  return pipeline(archivesOf(tree, ''), createGzip({ level: 3 }), () => undefined);
}

async function* archivesOf({ mirror, revision, submodules }: Tree, prefix: string): AsyncGenerator<Buffer> {
  yield* mirror.archive(revision, prefix);
  for (const submodule of submodules) yield* archivesOf(submodule, `${prefix}${submodule.path}/`);
}
