import { mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';

/** Holds the socket 100 times. `mkdir` fails if another process holds it too. */
const RIVAL = `
import { once } from 'node:events';
import { mkdirSync, rmdirSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { posixSocket } from ${JSON.stringify(new URL('socket.posix.ts', import.meta.url))};

for (let held = 0; held < 100; ) {
  const server = await posixSocket.claim();
  if (!server) {
    const owner = await posixSocket.dial();
    if (owner) await once(owner.resume(), 'close').catch(() => undefined);
    continue;
  }
  server.on('connection', (socket) => socket.destroy());
  mkdirSync('held');
  await setImmediate();
  rmdirSync('held');
  server.close();
  held++;
}`;

test('processes that claim the socket at once never hold it together, and leave one file', async () => {
  const cwd = await mkdtemp(join(tmpdir(), 'headrace-'));
  onTestFinished(() => rm(cwd, { recursive: true }));
  const rivals = Array.from({ length: 4 }, () =>
    execa('node', ['--input-type=module', '--eval', RIVAL], { cwd, reject: false }),
  );
  expect((await Promise.all(rivals)).map(({ stderr }) => stderr)).toEqual(['', '', '', '']);
  expect(await readdir(cwd)).toEqual(['socket.400']);
});
