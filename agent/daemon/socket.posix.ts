import { randomBytes } from 'node:crypto';
import { linkSync, readdirSync, rmSync } from 'node:fs';
import { hasCode } from '../errors.ts';
import { tryConnect, tryListen, type DaemonSocket } from './socket.ts';

// A killed daemon leaves its socket behind. Two successors that each deleted it and bound it anew could
// both succeed, so a successor takes the next number instead, which only one can.
function newestNumber(): number {
  return Math.max(0, ...readdirSync('.').map((name) => Number(/^socket\.(\d+)$/.exec(name)?.[1] ?? 0)));
}

function pathOf(number: number): string {
  return `./socket.${number}`;
}

/** Gives false if another daemon has taken this number, or has since moved on to a higher one and so freed it. */
function takeNumber(socket: string, number: number): boolean {
  try {
    linkSync(socket, pathOf(number));
  } catch (error) {
    if (hasCode(error, 'EEXIST')) return false;
    throw error;
  }
  const isNewest = newestNumber() === number;
  rmSync(pathOf(isNewest ? number - 1 : number), { force: true });
  return isNewest;
}

export const posixSocket: DaemonSocket = {
  dial: () => tryConnect(pathOf(newestNumber())),

  async claim() {
    const newest = newestNumber();
    const rival = await tryConnect(pathOf(newest));
    if (rival) {
      rival.destroy();
      return null;
    }
    // A socket refuses connections between bind and listen, as a dead one does, so it gets its number only
    // afterwards. That name also outlives the server, so the numbers never start again.
    const unnumbered = `./new-socket.${randomBytes(6).toString('hex')}`;
    const server = await tryListen(unnumbered);
    if (!server) return null;
    const isOwner = takeNumber(unnumbered, newest + 1);
    rmSync(unnumbered);
    if (!isOwner) server.close();
    return isOwner ? server : null;
  },
};
