import { realpathSync } from 'node:fs';
import { hostname } from 'node:os';
import { relative, resolve, sep } from 'node:path';
import type { Command } from 'commander';
import type { Client } from '../../client/client.ts';
import { UserError } from '../../errors/user-error.ts';
import { EXIT_STATUS, isInnerGlob, type Run } from '../../model/run.ts';
import type { BuildDetail } from '../../model/views/builds/build.ts';
import { sendFolder } from '../../runs/send-folder.ts';
import { topOf } from '../../vcs/list-folder.ts';
import { connect, homeOf } from '../connect.ts';
import { Interrupts } from '../interrupts.ts';
import { withReconnect } from '../reconnect.ts';
import { outliveReader } from '../terminal/failing-stdout.ts';
import { plain } from '../terminal/output.ts';
import { RunFollower } from './follow-run.ts';
import { getFiles } from './get-files.ts';

export interface RunOptions {
  readonly worker?: string;
  readonly requires?: string[];
  readonly get?: string[];
  readonly clean?: boolean;
}

/** The status for a failure that is not the command's own, as with `docker run` and `env`. */
const FARM_FAILED = 125;
const NOT_STARTED = 127;

/** Does `headrace run`, and gives its exit status. */
export async function runCommand(command: Command, words: string[], options: RunOptions): Promise<number> {
  const { worker, requires, clean } = options;
  const get = options.get?.map(checkedGlob) ?? [];
  const here = realpathSync.native('.');
  const top = topOf(here);
  const client = await connect(command);
  const tree = await sendFolder(client, top, resolve(homeOf(command).folder));
  const place = { folder: `${hostname()}:${top}`, tree, workdir: relative(top, here).replaceAll(sep, '/') };
  const body = { ...place, ...displayOf(), command: words, worker, requires, get, clean };

  const interrupts = new Interrupts(command);
  outliveReader();
  // Once its reader, such as `head`, has left, a local command would end too.
  process.stdout.once('error', () => interrupts.interrupt('SIGPIPE'));
  const id = await interrupts.guard(client.post('/runs', body).then(({ buildset }) => buildset));
  const follower = new RunFollower(id);

  return withReconnect(command, client, console.error, async (master) => {
    const build = await follower.follow(master);
    return interrupts.status ?? conclude(master, build, { top, here });
  });
}

async function conclude(
  client: Client,
  build: BuildDetail | undefined,
  folders: { top: string; here: string },
): Promise<number> {
  const status = build?.properties[EXIT_STATUS];
  if (!build || typeof status !== 'number') {
    console.error(`The run did not finish: ${plain(build?.text || 'it was cancelled')}`);
    return FARM_FAILED;
  }
  for (const { name, result, text } of build.steps) {
    const isMissingFromOutput =
      name === 'get' ? result !== 'success' : status === NOT_STARTED && text.startsWith('cannot start');
    if (isMissingFromOutput) console.error(plain(text));
  }
  const isWhole = build.artifacts === 0 || (await getFiles(client, build, folders));
  return isWhole || status !== 0 ? status : FARM_FAILED;
}

function checkedGlob(given: string): string {
  const glob = given.replaceAll(sep, '/');
  if (isInnerGlob(glob)) return glob;
  throw new UserError(
    'invalid',
    `--get ${plain(given)} names nothing inside this folder. Give a path or a glob from here, such as "dist/*.tgz".`,
  );
}

/** A terminal merges the two streams, so the command gets one only where they would be merged anyway. */
function displayOf(): Partial<Pick<Run, 'colour' | 'terminal'>> {
  const { stdout, stderr, env } = process;
  if (!stdout.isTTY || env.NO_COLOR || env.TERM === 'dumb') return {};
  const terminal = { columns: stdout.columns || 80, rows: stdout.rows || 24 };
  return { colour: true, terminal: stderr.isTTY ? terminal : undefined };
}
