import { text } from 'node:stream/consumers';
import { type Command, Option } from 'commander';
import { Unreachable } from '../../../client/client.ts';
import { messageOf, UserError } from '../../../errors/user-error.ts';
import type { HookOptions } from '../../../hooks/notify.ts';
import type { Launch } from '../../../hooks/system.ts';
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
  prePush?: boolean;
}

/** `entry` is the CLI's own file. */
export function addHook(program: Command, entry: string): void {
  const hook = program
    .command('hook')
    .description('have a git, Mercurial, Subversion or Bzr repository report its commits, or try each push');

  const install = withHookOptions(
    masterCommand(
      hook,
      'install [folder]',
      'install a commit hook in a repository, and keep its existing hooks',
    ),
  );
  install.addOption(
    new Option(
      '--pre-push',
      'install a git pre-push hook instead, which tries the commits and blocks the push if a build fails',
    ).conflicts(['send', 'timeout']),
  );
  install.action(async (folder: string | undefined, options: Options) => {
    giveUpAfter(INSTALL_TIMEOUT_SECONDS, 'Try again.');
    const local = await repositoryAt(folder);
    if (options.prePush) return installPrePush(install, local, entry);
    const description = await checkConnection(install, local, options);
    const { master, token = master && process.env.HEADRACE_TOKEN } = options;
    // An installation that fails may print lines for the user to add by hand, and those need the token too.
    if (token) await keepToken(local, token);
    const { repository, send, branch, category, prefix, timeout } = options;
    const flags = flagsOf(install, { master, repository, branch, category, prefix, timeout });
    const args = ['run', ...flags, ...(send ? ['--send'] : []), '--', local.root];
    const lines = await local.system.install(local.root, launchOf(entry, args));
    console.log([...lines, ...(await keepToken(local, token)), description].join('\n'));
  });

  hook
    .command('remove [folder]')
    .description('remove the hooks that Headrace installed')
    .option('--pre-push', 'remove only the pre-push hook')
    .action(async (folder: string | undefined, { prePush }: Pick<Options, 'prePush'>) => {
      const local = await repositoryAt(folder);
      const lines = (await local.system.prePush?.remove(local.root)) ?? [];
      await keepToken(local, undefined, 'prePush');
      if (!prePush) {
        lines.push(...(await local.system.remove(local.root)));
        await keepToken(local, undefined);
      }
      console.log(lines.join('\n') || `${local.root} has no hook of Headrace's.`);
    });

  const prePush = masterCommand(
    hook,
    'try [arguments...]',
    'try the commits that are being pushed; the installed pre-push hook runs this',
  );
  prePush.option('--repository <name>', "the repository's name in farm.yaml (default: found by its commits)");
  prePush.action(async (_remote: string[], { repository, token }: Options) => {
    const { tryPush } = await import('./pre-push.ts');
    // The token is stored on the command, since `connect` reads it from there each time that it reconnects.
    prePush.setOptionValue('token', token ?? (await readToken(await repositoryAt(), 'prePush')));
    await tryPush(prePush, repository);
  });

  const run = withHookOptions(
    masterCommand(
      hook,
      'run <folder> <hook> [arguments...]',
      'tell the master about new commits; an installed commit hook runs this',
    ),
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
    .option('--repository <name>', "the repository's name in farm.yaml (default: found by its address)")
    .option('--send', 'send the commits, even if the master could poll for them')
    .addOption(forSending('--branch <name>', 'put every change on this branch'))
    .addOption(forSending('--category <name>', 'give every change this category'))
    .addOption(
      forSending('--prefix <folder>', 'strip this folder from each path, and ignore files outside it'),
    )
    .addOption(timeoutOption(TIMEOUT_SECONDS));
}

async function installPrePush(command: Command, local: LocalRepository, entry: string): Promise<void> {
  const { prePush } = local.system;
  if (!prePush)
    throw new UserError(
      'invalid',
      `Only git has a pre-push hook, and ${local.root} is a repository of ${local.type}.`,
    );
  const { HOW_TO_SKIP } = await import('../../../hooks/pre-push.ts');
  const { master, repository, token = master && process.env.HEADRACE_TOKEN } = command.opts<Options>();
  // Asking the master now reports a token that may not submit tries at installation, instead of at the first push.
  const warnings = await connect(command)
    .then((client) => client.get('/try'))
    .then(
      () => [],
      (error: unknown) => [unreachableWarning(error)],
    );
  const kept = await keepToken(local, token, 'prePush');
  const lines = await prePush.install(
    local.root,
    launchOf(entry, ['try', ...flagsOf(command, { master, repository }), '--']),
  );
  console.log(
    [
      ...lines,
      ...kept,
      `Each push is tried first, and is stopped if that fails. ${HOW_TO_SKIP}`,
      ...warnings,
    ].join('\n'),
  );
}

function launchOf(entry: string, args: readonly string[]): Launch {
  return {
    argv: [process.execPath, entry, 'hook', ...args],
    env: process.versions.electron ? { ELECTRON_RUN_AS_NODE: '1' } : {},
  };
}

/** The flags that an installed hook passes on. The token is not among them, since a command line is public. */
function flagsOf(command: Command, values: Record<string, string | number | undefined>): string[] {
  return Object.entries<string | number | undefined>({ home: homeOf(command).folder, ...values }).flatMap(
    ([name, value]) => (value === undefined ? [] : `--${name}=${value}`),
  );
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
    return unreachableWarning(error);
  }
}

function unreachableWarning(error: unknown): string {
  if (!(error instanceof Unreachable)) throw error;
  return `The hook is not tried yet. ${error.message}`;
}
