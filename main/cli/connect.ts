import type { Command } from 'commander';
import { readBuildbotOptions } from '../buildbot/flags/buildbot-options.ts';
import { Client, type Credential, Unreachable } from '../client/client.ts';
import { findMaster } from '../client/find-master.ts';
import { UserError } from '../errors/user-error.ts';
import { findHome, type Home, readContact } from '../files/home.ts';
import { plain } from './terminal/output.ts';
import { askUnseen } from './terminal/prompts.ts';

export function homeOf(command: Command): Home {
  return findHome(command.optsWithGlobals<{ home?: string }>().home);
}

/** Adds a command that talks to a master, and can sign in only with a token. */
export function masterCommand(parent: Command, usage: string, description: string): Command {
  return parent
    .command(usage)
    .description(description)
    .option('--master <url>', "the URL of the master (default: the master that runs in the farm's home)")
    .option('--token <token>', 'an API token for that master (default: HEADRACE_TOKEN)');
}

/** Adds a command that talks to a master, and can also sign in with `--username`. */
export function remoteCommand(parent: Command, usage: string, description: string): Command {
  return masterCommand(parent, usage, description).option(
    '--username <name>',
    'sign in as this user, with a password from a prompt or HEADRACE_PASSWORD',
  );
}

/** Adds a command that talks to a master, and can print its answer as JSON. */
export function readingCommand(parent: Command, usage: string, description: string): Command {
  return remoteCommand(parent, usage, description).option('--json', 'print JSON');
}

interface Access {
  readonly master?: string;
  readonly token?: string;
  readonly username?: string;
  readonly password?: string;
}

/** Connects to the master that the command's options name. The values in `given` override those options. */
export async function connect(command: Command, given: Access = {}): Promise<Client> {
  const access = { ...command.opts<Access>(), ...given };
  const { master } = access;
  const home = homeOf(command);
  const credential = await credentialOf(command, access);
  if (master === undefined) {
    const contact = await findMaster(home);
    if (contact) return new Client({ ...contact, ...credential });
    throw new Unreachable(`No master is running in ${home.folder}. Open the app, or run "headrace start".`);
  }
  const url = (/^https?:\/\//.test(master) ? master : `http://${master}`).replace(/\/$/, '');
  const own = await readContact(home);
  // The home's token goes to no master but its own.
  return new Client({ url, token: own?.url === url ? own.token : undefined, ...credential });
}

/** As `connect`, but with neither `--master` nor `--home`, the master is `name` in `.buildbot/options`, if set. */
export async function connectByBuildbotOptions(
  command: Command,
  name: string,
  given: Access = {},
): Promise<Client> {
  const { master, home } = command.optsWithGlobals<Access & { home?: string }>();
  const configured = (master ?? home) === undefined ? (await readBuildbotOptions()).text(name) : undefined;
  if (configured === undefined) return connect(command, given);
  // The file may still name the port of a Buildbot.
  console.error(`The master is ${plain(configured)}, by .buildbot/options.`);
  return connect(command, { master: configured, ...given });
}

async function credentialOf(command: Command, access: Access): Promise<Credential | undefined> {
  const { username, token = process.env.HEADRACE_TOKEN } = access;
  if (username === undefined) return token ? { token } : undefined;
  const known = access.password ?? process.env.HEADRACE_PASSWORD;
  if (known === undefined && !process.stdin.isTTY)
    throw new UserError(
      'invalid',
      `With no terminal to ask on, give the password of ${username} in HEADRACE_PASSWORD.`,
    );
  const password = known ?? (await askUnseen(`Password of ${username}: `));
  // A command that connects again must not ask again.
  command.setOptionValue('password', password);
  return { token: password, username };
}
