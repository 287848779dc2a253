import { realpath } from 'node:fs/promises';
import { dirname } from 'node:path';
import { type Contact, type Home, readContact } from '../files/home.ts';
import { Client } from './client.ts';

const ANSWER_TIMEOUT_MS = 60_000;

/** The master that runs in a home, if one does and it answers. */
export async function findMaster(home: Home): Promise<Contact | undefined> {
  const contact = await readContact(home);
  // After a crash the port may belong to another program, which should not be sent the token.
  if (!contact || !isAlive(contact.pid)) return undefined;
  return new Client(contact).get('/farm', { signal: AbortSignal.timeout(ANSWER_TIMEOUT_MS) }).then(
    () => contact,
    () => undefined,
  );
}

/** Whether a master answers for this very folder. A copy of a home names the master of the original. */
export async function isServed(home: Home): Promise<boolean> {
  const contact = await findMaster(home);
  if (!contact) return false;
  try {
    const { configFile } = await new Client(contact).get('/farm');
    return (await realpath(dirname(configFile))) === (await realpath(home.folder));
  } catch {
    // The master has just ended, or its home has been moved.
    return false;
  }
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
