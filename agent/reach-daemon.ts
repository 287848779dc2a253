import { type ChildProcess, type IOType, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import type { Socket } from 'node:net';
import { devNull } from 'node:os';
import { resolve } from 'node:path';
import { leakedDescriptors } from './daemon/leaked-descriptors.ts';
import { platform } from './platform.ts';

const DAEMON_LOG = 'daemon.log';

/** Starts a daemon if none listens, and then gives its process too. */
export async function reachDaemon(
  daemonArguments: string[],
): Promise<{ socket: Socket; daemon?: ChildProcess }> {
  const present = await platform.socket.dial();
  if (present) return { socket: present };
  const daemon = await startDaemon(daemonArguments);
  const socket = await platform.socket.dial();
  if (!socket) throw new Error(`its daemon ended at once (see ${resolve(DAEMON_LOG)})`);
  return { socket, daemon };
}

/** Resolves when the daemon listens, has failed, or has given way to another that started with it. */
async function startDaemon(daemonArguments: string[]): Promise<ChildProcess> {
  const log = openSync(DAEMON_LOG, 'a', 0o600);
  const nothing = openSync(devNull, 'r');
  const stdio: (IOType | 'ipc' | number)[] = ['ignore', 'ignore', log, 'ipc'];
  // The daemon outlives the app, so it must not hold the app's sockets and pipes open.
  for (const descriptor of leakedDescriptors()) stdio[descriptor] ??= nothing;
  const [program = '', ...args] = [...platform.daemonPrefix(), process.execPath, ...daemonArguments];
  const daemon = spawn(program, args, {
    detached: true,
    windowsHide: true,
    // Node skips the holes of a sparse array.
    stdio: Array.from(stdio, (each: (typeof stdio)[number] | undefined) => each ?? 'ignore'),
  });
  for (const descriptor of [log, nothing]) closeSync(descriptor);
  await Promise.race([once(daemon, 'message'), once(daemon, 'exit')]);
  return daemon;
}
