import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import { UserError } from '../../errors/user-error.ts';
import type { Revision } from '../../sdk/repository.ts';
import type { CheckoutRequest, Step } from '../../sdk/step.ts';
import type { Adapter } from './adapter.ts';
import { ClientFault, type Site } from './site.ts';
import { type Terms, WorkerSite } from './worker-site.ts';

/** Has the worker's own client put a revision in the request's folder, in the way that its mode asks for. */
export async function checkOut(
  step: Step,
  adapter: Adapter,
  revision: Revision,
  request: CheckoutRequest & Terms,
): Promise<void> {
  const { mode, workdir } = request;
  if (mode === 'export' && adapter.export) {
    await step.worker.remove(workdir);
    return adapter.export(new WorkerSite(step, workdir, request), revision);
  }

  const isCopied = mode === 'copy' || mode === 'export';
  const folder = isCopied ? `.source/${workdir.replaceAll('/', '_')}` : workdir;
  const site = new WorkerSite(step, folder, request);
  // Only a finished checkout of this repository has it. Without it, a client might work on a tree further up.
  const identity = createHash('sha256').update(adapter.layout.address).digest('hex').slice(0, 12);
  const stamp = `${folder}/${adapter.metadata[0]}/+headrace-${identity}`;

  const isKept = mode !== 'clobber' && (await exists(step, stamp));
  if (!(isKept && (await updates(step, adapter, site, revision)))) {
    await step.worker.remove(folder);
    await adapter.create(site, revision);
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

async function updates(step: Step, adapter: Adapter, site: Site, revision: Revision): Promise<boolean> {
  try {
    await adapter.update(site, revision);
    return true;
  } catch (error) {
    if (!(error instanceof UserError) || error instanceof ClientFault) throw error;
    step.note(`The folder cannot be updated: ${error.message}\nTrying again in an empty one.`);
    return false;
  }
}
