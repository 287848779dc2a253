import { userInfo } from 'node:os';
import { Readable } from 'node:stream';
import { text as join } from 'node:stream/consumers';
import { type Command, InvalidArgumentError, Option } from 'commander';
import {
  addSendchangeAliases,
  type AliasedOptions,
  authorAndRevision,
} from '../../../buildbot/flags/sendchange-aliases.ts';
import { underPrefix } from '../../../changes/prefix.ts';
import type { Body } from '../../../contract/types.ts';
import { readLimited } from '../../../files/read-limited.ts';
import type { PushView } from '../../../model/views/starting/change.ts';
import { decodeText } from '../../../parsers/decode-text.ts';
import { wholeNumber } from '../../arguments.ts';
import { connectByBuildbotOptions, masterCommand } from '../../connect.ts';
import { giveUpAfter, timeoutOption } from '../../deadline.ts';
import { print } from '../../terminal/output.ts';

const MAX_LOG_BYTES = 2 ** 20;

type Commit = Body<'POST /pushes'>['changes'][number] & { files: string[] };

interface Options extends AliasedOptions {
  repository?: string;
  branch?: string;
  category?: string;
  comments?: string;
  logfile?: string;
  when?: string;
  prefix?: string;
  timeout: number;
}

export function addSendchange(program: Command): void {
  const command = masterCommand(program, 'sendchange [files...]', 'report a change, from a commit hook')
    .option('--who <name>', "the change's author (default: username in .buildbot/options, or your account)")
    .option('--repository <name>', "the repository's name in farm.yaml (default: the farm's only repository)")
    .option('--branch <name>', "the change's branch (default: the default branch)")
    .option('--category <name>', 'a category that schedulers can filter by')
    .option('--revision <revision>', 'what to check out (default: the latest)')
    .option('--comments <text>', 'the commit message')
    .addOption(
      new Option('--logfile <file>', 'read the commit message from a file, or from stdin with "-"').conflicts(
        'comments',
      ),
    )
    .option('--when <time>', 'when it was committed (default: now)', time)
    .option('--prefix <folder>', 'strip this folder from each path, and ignore files outside it')
    .addOption(timeoutOption(30))
    .option('--json', 'print JSON');
  addSendchangeAliases(command, wholeNumber);

  command.action(async (files: string[], options: Options) => {
    const change = underPrefix(await describe(files, options), options.prefix);
    const push = change ? await send(command, change, options) : { added: [], known: [] };
    print(command, push, () => outcomeOf(push));
  });
}

async function describe(files: string[], options: Options): Promise<Commit> {
  const { branch, category, when, logfile } = options;
  const { who = userInfo().username, revision } = await authorAndRevision(options);
  const comments = logfile ? await readLog(logfile) : options.comments;
  return { who, revision, branch, category, comments, when, files };
}

async function send(command: Command, change: Commit, { repository, timeout }: Options): Promise<PushView> {
  giveUpAfter(timeout, 'The change may not have arrived.');
  // Here --username is the author, as it is for Buildbot, and signs nobody in.
  const client = await connectByBuildbotOptions(command, 'master', { username: undefined });
  return client.post('/pushes', { repository, changes: [change] });
}

function outcomeOf({ added: [added], known: [known] }: PushView): string {
  if (added) return `The master has it as change ${added.id}.`;
  if (known) return `The master had it already, as change ${known.id}.`;
  return 'None of the files is under the prefix, so there is no change.';
}

async function readLog(file: string): Promise<string> {
  const bytes = await readLimited(file, 'log file', MAX_LOG_BYTES, { mayBeEmpty: true });
  return (await join(decodeText(Readable.from([bytes])))).replace(/\r\n/g, '\n').trimEnd();
}

function time(text: string): string {
  const ms = /^\d{1,11}$/.test(text)
    ? Number(text) * 1000
    : /^\d{4}-\d\d-\d\d/.test(text) && Date.parse(text);
  if (ms !== false && !Number.isNaN(ms)) return new Date(ms).toISOString();
  throw new InvalidArgumentError('Expected seconds since 1970, or a time such as 2030-01-31T12:00:00Z.');
}
