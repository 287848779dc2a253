import { type Command, Option } from 'commander';
import { UserError } from '../../errors/user-error.ts';
import { readBuildbotOptions } from './buildbot-options.ts';

const CLIENTS = ['git', 'svn', 'hg', 'bzr', 'darcs', 'cvs', 'tla', 'baz', 'p4'];
const METHODS = ['pb', 'ssh'];

export interface TryOptions {
  builder?: string[];
  diff?: string;
  patchlevel?: number;
  baserev?: string;
  branch?: string;
  repository?: string;
  reason?: string;
  property?: Record<string, string>;
  untracked: boolean;
  quiet?: boolean;
  wait?: boolean;
  jobdir?: string;
  ssh?: string;
  sshOption?: string[];
  remoteProgram: string;
  master?: string;
  token?: string;
  username?: string;
  vc?: string;
  tryTopdir?: string;
  tryTopfile?: string;
  connect?: string;
  tryhost?: string;
  trydir?: string;
  passwd?: string;
  password?: string;
}

/** The flags of "buildbot try". */
export function addTryAliases(command: Command): void {
  command
    .addOption(
      new Option('--vc <client>', "the folder's version control system (default: detected)").choices(CLIENTS),
    )
    .option('--try-topdir <folder>', 'the top of the tree, in Subversion, CVS or Perforce')
    .option('--try-topfile <name>', 'a file that marks the top of the tree (default: .buildbot-top)')
    .addOption(
      new Option('--connect <method>', '"pb" calls the API, and "ssh" uses a job folder').choices(METHODS),
    )
    .option('--tryhost <host>', 'the same as --ssh, with --username as the account')
    .option('--trydir <folder>', 'the same as --jobdir')
    .option(
      '--passwd <password>',
      'the password for --username; use HEADRACE_PASSWORD to keep it out of the process list',
    )
    .addOption(new Option('--password <password>').hideHelp());
}

/** Fills the options that our own flags leave open from Buildbot's flags, and then from `.buildbot/options`. */
export async function withAliases(given: TryOptions): Promise<TryOptions> {
  const file = await readBuildbotOptions();
  const chosen = (name: string, choices: string[]): string | undefined => {
    const value = file.text(name);
    if (value === undefined || choices.includes(value)) return value;
    throw new UserError(
      'invalid',
      `In .buildbot/options, ${name} is "${value}". Choose from ${choices.join(', ')}.`,
    );
  };
  const namesFolder = (given.jobdir ?? given.trydir ?? given.ssh ?? given.tryhost) !== undefined;
  const method = given.connect ?? (namesFolder ? 'ssh' : chosen('try_connect', METHODS));
  const hasOwnTop = (given.tryTopdir ?? given.tryTopfile) !== undefined;
  const options = {
    ...given,
    builder: given.builder ?? file.list('try_builders'),
    branch: given.branch ?? file.text('try_branch'),
    wait: given.wait ?? file.flag('try_wait'),
    quiet: given.quiet ?? file.flag('try_quiet'),
    vc: given.vc ?? chosen('try_vc', CLIENTS),
    ...(!hasOwnTop && { tryTopdir: file.text('try_topdir'), tryTopfile: file.text('try_topfile') }),
  };
  // With our own --jobdir, --username keeps its usual meaning.
  const isOwnFolder = given.jobdir !== undefined && given.tryhost === undefined;
  const hasOwnLogin = isOwnFolder || (method !== 'ssh' && given.token !== undefined);
  const username = given.username ?? (hasOwnLogin ? undefined : file.text('try_username'));
  const password = given.passwd ?? given.password ?? file.text('try_password');
  if (method !== 'ssh' || isOwnFolder)
    return { ...options, master: given.master ?? file.text('try_master'), username, password };

  const host = given.tryhost ?? file.text('try_host');
  const jobdir = given.jobdir ?? given.trydir ?? file.text('try_dir');
  if (jobdir === undefined)
    throw new UserError('invalid', 'With --ssh, name the job folder on that machine with --jobdir.');
  const ssh = given.ssh ?? (host === undefined || username === undefined ? host : `${username}@${host}`);
  return { ...options, jobdir, ssh, master: given.master ?? file.text('masterstatus'), username: undefined };
}
