import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { PosixLauncher } from './launcher.posix.ts';
import { socketPipes } from './pipe.bsd.ts';
import { fifoPipes } from './pipe.linux.ts';

describe.each([
  ...(process.platform === 'linux' ? [['a FIFO', fifoPipes]] : []),
  ['a socket', () => socketPipes],
])('through %s', (_name, pipesIn) => {
  async function run(script) {
    const cwd = await mkdtemp(join(tmpdir(), 'pipe-'));
    onTestFinished(() => rm(cwd, { recursive: true }));
    const output = { stdout: '', stderr: '' };
    const running = await new PosixLauncher(pipesIn(join(cwd, 'fifos'))).launch({
      command: { argv: [process.execPath, '-e', script] },
      cwd,
      env: { PATH: process.env.PATH, ELECTRON_RUN_AS_NODE: '1' },
      mark: `pipe${process.pid}`,
      onOutput: (stream, bytes) => (output[stream] += bytes),
    });
    onTestFinished(() => running.endTree());
    await running.exited;
    await running.finish();
    return output;
  }

  test('one write far larger than the buffer arrives whole, on each stream', async () => {
    const output = await run(`fs.writeFileSync(1, 'o'.repeat(3e6)); fs.writeFileSync(2, 'e'.repeat(3e6))`);
    expect(output.stdout === 'o'.repeat(3e6) && output.stderr === 'e'.repeat(3e6)).toBe(true);
  });

  test('a command ends with its last output, though a server that it started keeps the pipe open', async () => {
    const output = await run(`
      child_process.spawn('sleep', ['600'], { stdio: 'inherit', detached: true }).unref();
      fs.writeFileSync(1, 'last words')`);
    expect(output).toEqual({ stdout: 'last words', stderr: '' });
  });

  test('a command ends, though a server that it started never stops writing', async () => {
    const output = await run(`child_process.spawn('yes', { stdio: 'inherit', detached: true }).unref()`);
    expect(output.stdout.replaceAll('y\n', '')).toBe('');
  });
});
