import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { platform } from '../platform.ts';
import { reachDaemon } from '../reach-daemon.ts';
import { outsideLoginSession } from './login-session.darwin.ts';

// As in Apple's nohup.c, with a variable in place of the session.
const LEAVES = `trap '' HUP; SESSION=Background exec "$@"`;
const REFUSES = `echo "nohup: can't detach from console" >&2; exit 127`;

const DAEMON = `
  const server = net.createServer((socket) => socket.end(process.env.SESSION, () => process.exit()));
  server.listen('socket.0', () => process.send('listening'));`;

test.each([
  ['leaves the login session', LEAVES, 'Background'],
  ['starts where nohup finds no session to leave', REFUSES, 'Aqua'],
])('on macOS the daemon %s', async (_name, script, session) => {
  const [before, folder] = [process.cwd(), mkdtempSync(join(tmpdir(), 'headrace-'))];
  const nohup = join(folder, 'nohup');
  writeFileSync(nohup, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  const prefix = vi.spyOn(platform, 'daemonPrefix').mockImplementation(() => outsideLoginSession(nohup));
  vi.stubEnv('SESSION', 'Aqua');
  process.chdir(folder);
  onTestFinished(() => {
    prefix.mockRestore();
    process.chdir(before);
    rmSync(folder, { recursive: true });
  });

  const { socket } = await reachDaemon(['-e', DAEMON]);
  expect((await socket.toArray()).join('')).toBe(session);
});
