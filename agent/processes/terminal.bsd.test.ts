import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { PosixLauncher } from './launcher.posix.ts';
import { socketPipes } from './pipe.bsd.ts';

/** As Apple's script.c: it refuses a socket for its input, and types the end of that input, which the terminal echoes. */
const APPLE_SCRIPT = String.raw`#!/bin/sh
[ ! -S /dev/fd/0 ] || { echo 'script: tcgetattr/ioctl: Operation not supported on socket' >&2; exit 1; }
printf '^D\b\b'
shift 2
exec "$@" 2>/dev/null
`;

async function inTerminal(shell: string, os: NodeJS.Platform) {
  const output: Buffer[] = [];
  const running = await new PosixLauncher(socketPipes, os).launch({
    ...{ command: { shell: [shell] }, usePty: true, cwd: tmpdir(), env: { PATH: '/bin:/usr/bin' } },
    ...{ stdinFile: undefined, mark: 'terminal', onOutput: (_stream, bytes) => output.push(bytes) },
  });
  const end = await running.exited;
  await running.finish();
  return { ...end, output: String(Buffer.concat(output)) };
}

test("Apple's script adds no ^D, and a command's own stays", async () => {
  const folder = mkdtempSync(join(tmpdir(), 'headrace-'));
  writeFileSync(join(folder, 'script'), APPLE_SCRIPT, { mode: 0o755 });
  vi.stubEnv('PATH', folder);
  onTestFinished(() => {
    vi.unstubAllEnvs();
    rmSync(folder, { recursive: true });
  });
  const ended = await inTerminal(String.raw`printf 'one ^D\b\b two'; exit 3`, 'darwin');
  expect(ended).toMatchObject({ code: 3, output: 'one ^D\b\b two' });
});

test("this system's script gives a terminal, and adds nothing", async () => {
  const ended = await inTerminal('test -t 1 && echo terminal', process.platform);
  expect(ended).toMatchObject({ code: 0, output: 'terminal\n' });
});
