import { text } from 'node:stream/consumers';
import { type Command, Option } from 'commander';
import { Unreachable } from '../../../client/client.ts';
import { messageOf, UserError } from '../../../errors/user-error.ts';
import type { HookOptions } from '../../../hooks/notify.ts';
import type { LocalRepository } from '../../../hooks/systems.ts';
import { keepToken, readToken } from '../../../hooks/token.ts';
import { connect, homeOf, masterCommand } from '../../connect.ts';
import { giveUpAfter, timeoutOption } from '../../deadline.ts';

const TIMEOUT_SECONDS = 5;
const INSTALL_TIMEOUT_SECONDS = 60;

interface Options extends HookOptions {
  master?: string;
  token?: string;
  timeout: number;
}

/** `entry` is the CLI's own file. */
export function addHook(program: Command, entry: string): void {
  const hook = program
    .command('hook')
    .description('have a git, Mercurial, Subversion or Bzr repository report its commits');

  const install = withHookOptions(
    masterCommand(hook, 'install [folder]', 'add the hook, and keep those that are there'),
  );
  install.action(async (folder: string | undefined, options: Options) => {
    giveUpAfter(INSTALL_TIMEOUT_SECONDS, 'Try again.');
    const local = await repositoryAt(folder);
    const description = await checkConnection(install, local, options);
    const { master, token = master && process.env.HEADRACE_TOKEN } = options;
    // An installation that fails may print lines for the user to add by hand, and those need the token too.
    if (token) await keepToken(local, token);
    const lines = await local.system.install(local.root, {
      argv: [process.execPath, entry, 'hook', 'run', ...flagsOf(install), '--', local.root],
      env: process.versions.electron ? { ELECTRON_RUN_AS_NODE: '1' } : {},
    });
    console.log([...lines, ...(await keepToken(local, token)), description].join('\n'));
  });

  hook
    .command('remove [folder]')
    .description('take the hook out again')
    .action(async (folder: string | undefined) => {
      const local = await repositoryAt(folder);
      const lines = await local.system.remove(local.root);
      await keepToken(local, undefined);
      console.log(lines.join('\n') || `${local.root} has no hook of Headrace's.`);
    });

  const run = withHookOptions(
    masterCommand(hook, 'run <folder> <hook> [arguments...]', 'what an installed hook calls'),
  );
  run.action(async (folder: string, name: string, rest: string[], options: Options) => {
    giveUpAfter(options.timeout, 'The commit is made all the same.');
    try {
      const [local, { notify }] = await Promise.all([
        repositoryAt(folder),
        import('../../../hooks/notify.ts'),
      ]);
      const token = options.token ?? (await readToken(local));
      const call = { args: [name, ...rest], readInput: () => text(process.stdin) };
      await notify(await connect(run, { token }), local, options, call);
    } catch (error) {
      throw new UserError('failed', `The commit is made, but Headrace was not told. ${messageOf(error)}`);
    }
  });
}

function withHookOptions(command: Command): Command {
  const forSending = (flags: string, description: string): Option =>
    new Option(flags, `${description}; implies --send`).implies({ send: true });
  return command
    .option('--repository <name>', "its name in farm.yaml (default: found by the repository's address)")
    .option('--send', 'send the commits, even if the master could poll for them')
    .addOption(forSending('--branch <name>', 'put every change on this branch'))
    .addOption(forSending('--category <name>', 'give every change this category'))
    .addOption(
      forSending('--prefix <folder>', 'cut it from each file, and leave out those that are elsewhere'),
    )
    .addOption(timeoutOption(TIMEOUT_SECONDS));
}

/** The flags that an installed hook passes on. The token is left out, since a command line is public. */
function flagsOf(command: Command): string[] {
  const { master, repository, send, branch, category, prefix, timeout } = command.opts<Options>();
  const values = { home: homeOf(command).folder, master, repository, branch, category, prefix, timeout };
  return Object.entries(values)
    .flatMap(([name, value]) => (value === undefined ? [] : `--${name}=${value}`))
    .concat(send ? '--send' : []);
}

/** Finds a folder's repository. The hook code is imported on demand, so that other commands start without it. */
async function repositoryAt(folder = '.'): Promise<LocalRepository> {
  const { findRepository } = await import('../../../hooks/systems.ts');
  return findRepository(folder);
}

/** Says what a commit will do. It asks the master, so that a wrong token or name fails now and not at a commit. */
async function checkConnection(
  command: Command,
  local: LocalRepository,
  options: HookOptions,
): Promise<string> {
  const { repositoriesToPoll } = await import('../../../hooks/notify.ts');
  try {
    const names = await repositoriesToPoll(await connect(command), local, options);
    return names.length > 0
      ? `At each commit, the master polls ${names.join(', ')}.`
      : 'Each commit is sent to the master.';
  } catch (error) {
    if (!(error instanceof Unreachable)) throw error;
    return `The hook is not tried yet. ${error.message}`;
  }
}
