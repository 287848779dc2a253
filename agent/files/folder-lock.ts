import { once } from 'node:events';
import { platform } from '../platform.ts';

/**
 * Waits until no other process holds the current folder, and then holds it until this one ends. The lock is a
 * listening socket, which the system frees however its owner dies.
 */
export async function lockCurrentFolder(onWait: () => void): Promise<void> {
  for (let hasWaited = false; !(await platform.socket.claim()); hasWaited = true) {
    if (!hasWaited) onWait();
    const owner = await platform.socket.dial();
    if (owner) await once(owner.resume(), 'close').catch(() => undefined);
  }
}
