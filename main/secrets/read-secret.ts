import { createReadStream } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { execa } from 'execa';
import { messageOf, UserError } from '../errors/user-error.ts';
import type { Home } from '../files/home.ts';
import type { SecretDefinition } from '../model/farm.ts';
import { FileVault } from './file-vault.ts';
import type { Keychain } from './keychain.ts';
import { MAX_SECRET_BYTES, readBounded, toSecretValue } from './secret-value.ts';

/** A secret's command gets long enough for the user to unlock a password manager. */
const COMMAND_TIMEOUT_MS = 60_000;

export type SecretReader = (secret: SecretDefinition, signal: AbortSignal) => Promise<string>;

/** Reads a secret from its source each time, so that a new value needs no restart. */
export function secretReader(home: Home, keychain?: Keychain): SecretReader {
  const vault = new FileVault(home.secrets, keychain);

  async function bytesOf(
    { name, env, file, command }: SecretDefinition,
    signal: AbortSignal,
  ): Promise<Buffer> {
    if (command !== undefined) return outputOf(command, home.folder, signal);
    if (file !== undefined) {
      const path = resolve(home.folder, file.replace(/^~(?=[/\\])/, homedir));
      return readBounded(createReadStream(path, { signal }));
    }
    const value = env === undefined ? await vault.get(name) : process.env[env];
    if (value !== undefined) return Buffer.from(value);
    throw new Error(
      env === undefined
        ? `none is stored. Run "headrace secret set ${name}".`
        : `${env} is not set where the master runs. Set it, and restart the master.`,
    );
  }

  return async (secret, signal) => {
    const bytes = await bytesOf(secret, signal).catch((error: unknown) => {
      signal.throwIfAborted();
      throw new UserError('invalid', `The secret "${secret.name}" cannot be read: ${messageOf(error)}`);
    });
    return toSecretValue(secret.name, bytes);
  };
}

async function outputOf(
  command: string | readonly string[],
  cwd: string,
  signal: AbortSignal,
): Promise<Buffer> {
  const [program = '', ...args] = typeof command === 'string' ? [command] : command;
  const ended = await execa(program, args, {
    cwd,
    shell: typeof command === 'string',
    stdin: 'ignore',
    stderr: 'ignore',
    encoding: 'buffer',
    stripFinalNewline: false,
    maxBuffer: MAX_SECRET_BYTES + 1,
    timeout: COMMAND_TIMEOUT_MS,
    cancelSignal: signal,
    killDescendants: true,
    reject: false,
  });
  if (!ended.failed || ended.isMaxBuffer) return Buffer.from(ended.stdout);
  // What it printed may be the secret, so none of that is repeated.
  const how = ended.timedOut
    ? 'took over a minute'
    : `failed (${ended.code ?? ended.signal ?? `exit code ${ended.exitCode ?? ''}`})`;
  throw new Error(`its command ${how}. Run it in the farm's home to see why.`);
}
