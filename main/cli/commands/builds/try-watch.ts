import { fstatSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import type { Client } from '../../../client/client.ts';
import { UserError } from '../../../errors/user-error.ts';
import { listFolder } from '../../../vcs/list-folder.ts';
import { connect } from '../../connect.ts';
import { Interrupts } from '../../interrupts.ts';
import { reportSubmission } from '../../terminal/progress.ts';

interface Started {
  readonly id: number;
  isReplaced: boolean;
  /** Resolves once its outcome is printed. */
  reported?: Promise<void>;
}

const POLL_MS = 400;
/**
 * The pause between scans is at least this many times as long as a scan, so that a large folder does not keep a core
 * busy.
 */
const REST_FACTOR = 5;
/** An editor or a formatter may write several files for one save. */
const SETTLE_MS = 100;

/** Tries a folder now and after each save, in place of the try before, until the user interrupts. */
export async function watchFolder(
  command: Command,
  root: string,
  submit: (client: Client) => Promise<number>,
): Promise<void> {
  const interrupts = new Interrupts(command, true);
  const sayWatching = (): void => console.error('Waiting for a file to be saved. Ctrl-C ends this.');
  let current: Started | undefined;

  for await (const isFirst of savesIn(root)) {
    if (interrupts.status !== undefined) return;
    if (!isFirst) console.error('\nA file has changed.');
    try {
      const client = await connect(command);
      if (current) {
        current.isReplaced = true;
        await client.post('/buildsets/:id/cancel', {}, { params: { id: current.id } });
        await current.reported;
        current = undefined;
      }
      const started: Started = { id: await interrupts.guard(submit(client)), isReplaced: false };
      current = started;
      started.reported = reportSubmission(command, client, started.id)
        .catch(sayError)
        .then(() => {
          if (!started.isReplaced) sayWatching();
        });
    } catch (error) {
      // Watching goes on, since the next save may fix the error, such as one in the pipeline's file.
      sayError(error);
      sayWatching();
    }
  }
}

function sayError(error: unknown): void {
  if (!(error instanceof UserError)) throw error;
  console.error(error.message);
}

/**
 * Yields at once, and then after each change to a file that is not ignored. It polls, since watching a tree would
 * cover the ignored folders too, which can be huge, and does not work on a network's file systems.
 */
async function* savesIn(root: string): AsyncGenerator<boolean> {
  let tried = await stateOf(root);
  yield true;
  for (let seen = tried, pause = POLL_MS; ;) {
    await sleep(pause);
    const startedAt = performance.now();
    const state = await stateOf(root);
    const isSettled = state === seen;
    pause = isSettled ? Math.max(POLL_MS, REST_FACTOR * (performance.now() - startedAt)) : SETTLE_MS;
    seen = state;
    if (!isSettled || state === tried) continue;
    tried = state;
    yield false;
  }
}

async function stateOf(root: string): Promise<string> {
  // This command's own output may go to a file in the folder, and must not start a try.
  const outputs = [process.stdout, process.stderr].map(({ fd }) => fstatSync(fd));
  return [...(await listFolder(root)).files]
    .filter(
      ([, stats]) =>
        !stats.isDirectory() && !outputs.some(({ dev, ino }) => dev === stats.dev && ino === stats.ino),
    )
    .map(([path, { size, mode, mtimeMs }]) => `${path} ${size} ${mode} ${mtimeMs}`)
    .join('\0');
}
