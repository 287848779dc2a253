import { pipeline, type Readable } from 'node:stream';
import { createGzip } from 'node:zlib';
import type { CheckoutRequest, Step } from '../../sdk/step.ts';
import type { Tree } from './worker-clone.ts';

/** Checks out for a worker that lacks a git that will do. `place` is where it may keep files beside the tree. */
export async function sendArchive(
  step: Step,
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
  // A clone from the days when it had git would now tell of another commit.
  await worker.remove(mode === 'update' ? `${workdir}/.git` : workdir);
  await worker.unpack(archive, workdir, list);
  await worker.remove(archive);
}

function compressed(tree: Tree): Readable {
  // A failure reaches whoever reads.
  return pipeline(archivesOf(tree, ''), createGzip({ level: 3 }), () => undefined);
}

async function* archivesOf({ mirror, revision, submodules }: Tree, prefix: string): AsyncGenerator<Buffer> {
  yield* mirror.archive(revision, prefix);
  for (const submodule of submodules) yield* archivesOf(submodule, `${prefix}${submodule.path}/`);
}
