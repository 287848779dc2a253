import { createHmac, randomBytes } from 'node:crypto';
import { appendFile, mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { messageOf, UserError } from '../../errors/user-error.ts';
import { matchesPatterns } from './patterns.ts';
import { typeOf } from './public-key.ts';
import { readIfPresent } from './user-files.ts';

const ENTRY = /^\s*(?:@(\S+)\s+)?([^\s#@]\S*)\s+(\S+)\s+(\S+)/;
const HASHED = /^\|1\|([^|]+)\|([^|]+)$/;

// A site's file can hold tens of thousands of hashed names, and each costs an HMAC.
const LINES_PER_TURN = 1000;

export interface KnownKey {
  readonly type: string;
  readonly key: Buffer;
  readonly revoked: boolean;
  /** Whether the key signs the certificates of hosts, and is no host's own. */
  readonly isAuthority: boolean;
  readonly file: string;
  readonly line: number;
}

/** The keys that the files list for a name. Damaged lines are passed over. */
export async function findKnownKeys(name: string, files: readonly string[]): Promise<KnownKey[]> {
  const found: KnownKey[] = [];
  for (const file of files) {
    const lines = (await readIfPresent(file))?.split('\n') ?? [];
    for (const [index, text] of lines.entries()) {
      const line = index + 1;
      if (line % LINES_PER_TURN === 0) await nextTurn();
      const [, marker, hosts, type, encoded] = ENTRY.exec(text) ?? [];
      if (!hosts || !type || !encoded || !names(hosts, name)) continue;
      const key = Buffer.from(encoded, 'base64');
      const [revoked, isAuthority] = [marker === 'revoked', marker === 'cert-authority'];
      if (typeOf(key) === type && (revoked || isAuthority || !marker))
        found.push({ type, key, revoked, isAuthority, file, line });
    }
  }
  return found;
}

export async function addKnownKey(
  file: string,
  entry: { name: string; type: string; key: Buffer; hashName: boolean },
): Promise<void> {
  const { name, type, key, hashName } = entry;
  if ((await findKnownKeys(name, [file])).some((known) => !known.isAuthority && known.key.equals(key)))
    return;
  const before = await readIfPresent(file);
  const separator = before && !before.endsWith('\n') ? '\n' : '';
  const line = `${hashName ? hashed(name) : name} ${type} ${key.toString('base64')}\n`;
  try {
    await mkdir(dirname(file), { recursive: true, mode: 0o700 });
    await appendFile(file, separator + line, { mode: 0o600 });
  } catch (error) {
    throw new UserError(
      'failed',
      `The key of ${name} cannot be saved in ${file} (${messageOf(error)}). Make that file writable.`,
    );
  }
}

function names(hosts: string, name: string): boolean {
  const [, salt, hash] = HASHED.exec(hosts) ?? [];
  if (salt) return hashOf(name, Buffer.from(salt, 'base64')) === hash;
  return matchesPatterns(hosts.toLowerCase().split(','), name.toLowerCase());
}

function hashed(name: string): string {
  const salt = randomBytes(20);
  return `|1|${salt.toString('base64')}|${hashOf(name, salt)}`;
}

function hashOf(name: string, salt: Buffer): string {
  return createHmac('sha1', salt).update(name).digest('base64');
}
