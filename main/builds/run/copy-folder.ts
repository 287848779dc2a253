import { Readable } from 'node:stream';
import { HASH_BYTES } from '../../../agent/protocol/cache-tree.ts';
import { ContentStore } from '../../../agent/protocol/content-store.ts';
import { UserError } from '../../errors/user-error.ts';
import type { Run } from '../../model/run.ts';
import type { Step, StepOutcome } from '../../sdk/step.ts';
import { plural } from '../../text/plural.ts';
import { WorkerStore } from '../caches/worker-store.ts';
import { TaskError } from '../commands/agent-task.ts';
import type { StepContext } from '../step/run-step.ts';
import { runtimeOf } from '../step/step-api.ts';

/** These three paths are relative to the run's own folder on the worker. */
export const COPY = 'build';
const INCOMING = '.incoming';
const RECORD = '.copied.json';

/** Brings the worker's copy of a working folder up to date, sending only the files that differ there. */
export async function copyFolder(
  step: Step,
  { tree, clean }: Run,
  context: StepContext,
): Promise<StepOutcome> {
  const { worker, home } = context;
  const content = new ContentStore(home.workingFolders);
  const remote = await WorkerStore.open(context, runtimeOf(step));
  const request = { tree, store: INCOMING, folder: COPY, record: RECORD, wants: remote.wants };
  if (clean) await step.worker.remove(COPY);

  try {
    await step.worker.write(`${INCOMING}/trees/${tree}`, () =>
      Readable.from(content.read(content.treeFile(tree), tree), { objectMode: false }),
    );
    if ((await remote.run('syncFolder', request, '.')).isWhole)
      return { result: 'success', text: 'no file sent' };
    try {
      const sent = await remote.transfer('send files', async () => {
        const hashes = await remote.readWants();
        await content.requireInTree(tree, hashes);
        await worker.write(remote.pack, () => content.pack(hashes), step.signal);
        return hashes.length / HASH_BYTES;
      });
      const { isWhole } = await remote.run('syncFolder', { ...request, pack: remote.pack }, '.');
      if (!isWhole) throw new TaskError('something there keeps changing its files');
      return { result: 'success', text: `${plural(sent, 'file')} sent` };
    } finally {
      await remote.removeTransfers();
    }
  } catch (error) {
    if (!(error instanceof TaskError)) throw error;
    // This deletes the master's damaged files, if any, so that the next run brings them again.
    await content.lacking(tree, { verify: true }).catch(() => undefined);
    throw new UserError('failed', `The folder cannot be copied to ${step.worker.name}: ${error.message}.`);
  }
}
