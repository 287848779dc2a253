import { resolve } from 'node:path';
import type { Command } from 'commander';
import { explainEmptyList } from '../../../client/explain-missing.ts';
import { collect, wholeNumber } from '../../arguments.ts';
import { connect, readingCommand, remoteCommand } from '../../connect.ts';
import { print } from '../../terminal/output.ts';
import { workerTable } from '../../terminal/worker-table.ts';
import { addAssign, assignmentHint } from './assign.ts';
import { type Answers, bringOnline } from './bring-online.ts';
import { addInstances } from './instances.ts';
import { addInvite } from './invite.ts';

interface AddOptions extends Answers {
  name?: string;
  user?: string;
  port?: number;
  identityFile?: string;
  baseDir?: string;
  label?: string[];
}

const ACTIONS = {
  pause: ['start no more builds on a worker', 'is paused'],
  drain: ["let a worker's builds finish, then disconnect it", 'is draining'],
  resume: ['undo a pause or a drain', 'takes builds again'],
} as const;

export function addWorker(program: Command): void {
  const worker = program.command('worker').description('add, list and manage workers');

  readingCommand(
    worker,
    'list',
    'list the workers, with their builds, load, free disk and busy time over 24 hours',
  ).action(async (_options, command: Command) => {
    const client = await connect(command);
    // A master of an earlier release lacks the second route.
    const [page, activity] = await Promise.all([
      client.get('/workers'),
      client.get('/worker-activity').catch(() => undefined),
    ]);
    const byName = new Map(activity?.items.map(({ name, ...rest }) => [name, rest]));
    const items = page.items.map((each) => ({ ...each, activity: byName.get(each.name) }));
    const text =
      items.length > 0 ? workerTable(items) : await explainEmptyList(client, 'There are no workers.');
    print(command, { ...page, items }, () => text);
  });

  withAnswers(
    remoteCommand(worker, 'add <host>', 'add an SSH host to farm.yaml, and wait until it is online'),
  )
    .option('--name <name>', "the worker's name (default: from the host)")
    .option('--user <user>', 'the account to sign in to')
    .option('--port <port>', "the SSH server's port", wholeNumber)
    .option('--identity-file <file>', 'the private key to sign in with')
    .option('--base-dir <dir>', 'where builds run on the host')
    .option('--label <label>', 'a label that builders can require; may be repeated', collect)
    .action(
      async (
        host: string,
        { name, user, port, identityFile, baseDir, label, ...answers }: AddOptions,
        command: Command,
      ) => {
        const client = await connect(command);
        const added = await client.post('/workers', {
          host,
          name,
          user,
          port,
          identityFile: identityFile && fromHere(identityFile, command),
          baseDir,
          labels: label,
        });
        console.log(`Added ${added.name} to farm.yaml. Connecting to ${added.address}.`);
        await bringOnline(client, added.name, answers);
        const offer = await assignmentHint(client, added.name);
        if (offer) console.log(offer);
      },
    );

  withAnswers(
    remoteCommand(
      worker,
      'sign-in <name>',
      "confirm a worker's host key, or give the passphrase or password that it needs",
    ),
  )
    .alias('trust')
    .action(async (name: string, answers: Answers, command: Command) =>
      bringOnline(await connect(command), name, answers),
    );

  addInvite(worker);
  addAssign(worker);
  addInstances(worker);

  remoteCommand(worker, 'remove <name>', 'remove a worker from farm.yaml').action(
    async (name: string, _options, command: Command) => {
      await (await connect(command)).delete('/workers/:name', { params: { name } });
      console.log(`Removed ${name} from farm.yaml.`);
    },
  );

  for (const verb of Object.keys(ACTIONS) as (keyof typeof ACTIONS)[]) {
    const [description, outcome] = ACTIONS[verb];
    remoteCommand(worker, `${verb} <name>`, description).action(
      async (name: string, _options, command: Command) => {
        const client = await connect(command);
        await client.post(`/workers/:name/${verb}`, {}, { params: { name } });
        console.log(`${name} ${outcome}.`);
      },
    );
  }
}

function withAnswers(command: Command): Command {
  return command
    .option('--host-key <fingerprint>', 'trust an unknown host if its key has this fingerprint')
    .option('--passphrase-stdin', "read a key's passphrase from standard input")
    .option('--password-stdin', "read the account's password from standard input")
    .option(
      '--install-key',
      "after signing in with a password, install the farm's own SSH key and use it from then on",
    );
}

/** In `farm.yaml` a relative path starts at the home, but whoever types one means the current folder. */
function fromHere(file: string, command: Command): string {
  return command.opts().master !== undefined || file.startsWith('~') ? file : resolve(file);
}
