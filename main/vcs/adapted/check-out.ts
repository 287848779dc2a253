import { Readable } from 'node:stream';
import { UserError } from '../../errors/user-error.ts';
import type { Revision } from '../../sdk/repository.ts';
import type { CheckoutRequest, Step } from '../../sdk/step.ts';
import { digestOf } from '../../store/digest.ts';
import type { Adapter } from './adapter.ts';
import { ClientUnavailable, type ClientFolder } from './client-folder.ts';
import { type WorkerOptions, WorkerFolder } from './worker-folder.ts';

/** Has the worker's own client put a revision in the request's folder, in the way that its mode asks for. */
export async function checkOut(
  step: Step,
  adapter: Adapter,
  revision: Revision,
  request: CheckoutRequest & WorkerOptions,
): Promise<void> {
  const { mode, workdir } = request;
  if (mode === 'export' && adapter.export) {
    await step.worker.remove(workdir);
    return adapter.export(new WorkerFolder(step, workdir, request), revision);
  }

  const isCopied = mode === 'copy' || mode === 'export';
  const folder = isCopied ? `.source/${workdir.replaceAll('/', '_')}` : workdir;
  const dir = new WorkerFolder(step, folder, request);
  // The stamp marks a finished checkout of this repository. Without it, a client might work on a tree further up.
  const identity = digestOf(adapter.layout.address).slice(0, 12);
  const stamp = `${folder}/${adapter.metadata[0]}/+headrace-${identity}`;

  const isKept = mode !== 'clobber' && (await exists(step, stamp));
  if (!(isKept && (await updates(step, adapter, dir, revision)))) {
    await step.worker.remove(folder);
    await adapter.create(dir, revision);
    await step.worker.write(stamp, () => Readable.from([]));
  }
  if (isCopied) await step.worker.copy(folder, workdir);
  if (mode === 'export') await step.worker.remove(`${workdir}/${adapter.metadata[0]}`);
}

async function exists(step: Step, path: string): Promise<boolean> {
  try {
    await step.worker.diskUsageKiB(path);
    return true;
  } catch (error) {
    if (error instanceof UserError) return false;
    throw error;
  }
}

async function updates(
  step: Step,
  adapter: Adapter,
  dir: ClientFolder,
  revision: Revision,
): Promise<boolean> {
  try {
    await adapter.update(dir, revision);
    return true;
  } catch (error) {
    if (!(error instanceof UserError) || error instanceof ClientUnavailable) throw error;
    step.note(`The folder cannot be updated: ${error.message}\nTrying again in an empty one.`);
    return false;
  }
}
