import ssh2, { type ParsedKey } from 'ssh2';
import { messageOf, UserError } from '../../errors/user-error.ts';
import { fromPkcs8, isPkcs8 } from './pkcs8.ts';
import { publicHalfOf } from './public-key.ts';
import { readIfPresent } from './user-files.ts';

export type KeyFile = { readonly path: string; readonly publicKey?: Buffer } & (
  | { readonly state: 'usable'; readonly key: ParsedKey }
  | { readonly state: 'missing' | 'locked' | 'unusable'; readonly problem: string }
);

/** Keys that a passphrase has opened, until the process ends. Keyed by text, so a replaced file is locked again. */
const unlocked = new Map<string, ParsedKey>();

/** Opens the first of the files that the passphrase fits. The passphrase itself is not kept. */
export async function unlockKeyFile(paths: readonly string[], passphrase: string): Promise<void> {
  for (const path of paths) {
    const text = (await readIfPresent(path)) ?? '';
    const key = parseKey(text, passphrase);
    if (key instanceof Error) continue;
    unlocked.set(text, key);
    return;
  }
  throw new UserError('invalid', `That passphrase does not open ${paths.join(' or ')}. Type it again.`);
}

/** A file that cannot sign may still have a `publicKey`, by which ssh-agent's copy is found. */
export async function readKeyFile(path: string): Promise<KeyFile> {
  let text: string | undefined;
  try {
    text = await readIfPresent(path);
  } catch (error) {
    return { path, state: 'unusable', problem: messageOf(error) };
  }
  if (text === undefined) {
    const problem = `The key file ${path} does not exist. Correct its path.`;
    return { path, state: 'missing', problem, publicKey: await publicKeyBeside(path) };
  }

  const key = unlocked.get(text) ?? parseKey(text);
  if (key instanceof Error) {
    const isLocked = /encrypted/i.test(key.message + text);
    const problem = isLocked
      ? `${path} has a passphrase and is not in ssh-agent. Run \`ssh-add "${path}"\`.`
      : `${path} is not a key that Headrace can read (${key.message}). Use an Ed25519, ECDSA or RSA key, as ssh-keygen makes them.`;
    return {
      path,
      state: isLocked ? 'locked' : 'unusable',
      problem,
      publicKey: publicHalfOf(text) ?? (await publicKeyBeside(path)),
    };
  }
  const publicKey = key.getPublicSSH();
  if (key.isPrivateKey()) return { path, state: 'usable', key, publicKey };
  const problem = `${path} is a public key whose private half is not in ssh-agent. Name the private key, or \`ssh-add\` it.`;
  return { path, state: 'unusable', problem, publicKey };
}

async function publicKeyBeside(path: string): Promise<Buffer | undefined> {
  const key = parseKey((await readIfPresent(`${path}.pub`).catch(() => undefined)) ?? '');
  return key instanceof Error ? undefined : key.getPublicSSH();
}

// Despite its type, ssh2's parser throws on some damaged files and returns nothing for one with no keys.
function parseKey(text: string, passphrase?: string): ParsedKey | Error {
  try {
    const readable = isPkcs8(text) ? fromPkcs8(text, passphrase) : text;
    const key = ssh2.utils.parseKey(readable, passphrase) as ParsedKey | Error | undefined;
    return key ?? new Error('it is empty');
  } catch (error) {
    return new Error(messageOf(error));
  }
}
