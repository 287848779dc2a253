import { posix } from 'node:path';
import { Readable } from 'node:stream';
import type { Worker } from '../../sdk/worker.ts';
import { inBuilddir } from '../commands/command-spec.ts';
import type { BuildSetup } from '../context.ts';
import { confined } from '../step/confinement.ts';
import type { Destination, Origin, Target } from './ends.ts';

/** The build's worker, where paths start at `workdir`. */
export function workerEnd(
  { definition, build, policy }: BuildSetup,
  worker: Worker,
  signal: AbortSignal,
  workdir = 'build',
): Origin & Destination {
  const folder = inBuilddir(definition.builddir, workdir);
  const locate = (path: string): string => confined(policy, inBuilddir(folder, path));
  const pathOf = ({ place, name }: Target): string => locate(posix.join(place, name));
  return {
    where: `in ${folder} on ${build.worker}`,
    list: (query) => worker.list({ ...query, root: locate(query.root) }, signal),
    read: (path, entry) => Readable.from(worker.read(locate(path), entry, signal), { objectMode: false }),
    putFile: (target, open, permissions) => worker.write(pathOf(target), open, signal, permissions),
    putFolder: (target) => worker.makeFolder(pathOf(target), signal),
  };
}
