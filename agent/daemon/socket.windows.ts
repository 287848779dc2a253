import { randomUUID } from 'node:crypto';
import { appendFileSync, readFileSync } from 'node:fs';
import { tryConnect, tryListen, type DaemonSocket } from './socket.ts';

const NAME_FILE = 'pipe-name';
const NAME_LENGTH = 36;

/** All users share one namespace of pipes, so the name is random, and kept in the state folder. */
function pipePath(): string {
  const read = (): string => readFileSync(NAME_FILE, { encoding: 'utf8', flag: 'a+' }).slice(0, NAME_LENGTH);
  // Of two processes that both find it empty, each appends a name, and both then use the first.
  if (read() === '') appendFileSync(NAME_FILE, randomUUID());
  return `\\\\.\\pipe\\headrace-${read()}`;
}

export const windowsSocket: DaemonSocket = {
  dial: () => tryConnect(pipePath()),
  claim: () => tryListen(pipePath()),
};
