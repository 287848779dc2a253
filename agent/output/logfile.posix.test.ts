import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Logfile } from './logfile.ts';

const LEFTOVER = 'printf old > log; touch -t 200101010000 log';

test.each([
  ['appears and grows', ':', [':', 'printf a > log', 'printf b >> log'], 'ab'],
  ['is left from before, and not touched', LEFTOVER, [':'], ''],
  ['is left from before, and added to', LEFTOVER, ['printf new >> log'], 'new'],
  ['is left from before, and written anew', LEFTOVER, ['printf longer > log'], 'longer'],
  ['is left from before, and written the same again', LEFTOVER, ['printf old > log'], 'old'],
  ['is left from before, and replaced', LEFTOVER, ['rm log; printf older > log'], 'older'],
  ['is cut short', ':', ['printf one > log', ': > log', 'printf 2 >> log'], 'one2'],
  ['is cut short and regrown between two looks', ':', ['printf one > log', 'printf three > log'], 'onethree'],
  ['is rotated', ':', ['printf a > log', 'printf b >> log; mv log log.1; printf c > log'], 'abc'],
  ['is long', ':', ['printf %070000d 0 > log', 'printf 0 >> log', ':'], '0'.repeat(70_001)],
  ['is a FIFO', 'mkfifo log', [':'], ''],
  ['is a folder', 'mkdir log', [':'], ''],
])('a logfile that %s', async (_what, before, changes, expected) => {
  const cwd = mkdtempSync(join(tmpdir(), 'headrace-logfile-'));
  let seen = '';
  const logfile = new Logfile(join(cwd, 'log'), (bytes) => (seen += bytes));
  onTestFinished(() => logfile.close().then(() => rmSync(cwd, { recursive: true })));

  execFileSync('sh', ['-c', before], { cwd });
  await logfile.skipLeftover();
  for (const change of changes) {
    execFileSync('sh', ['-c', change], { cwd });
    await logfile.poll();
  }
  expect(seen).toBe(expected);
});
