import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Workspace } from '../files/workspace.ts';
import { platform } from '../platform.ts';
import { unpackBlock } from '../protocol/output-block.ts';
import { wholeRecords } from '../protocol/spool-records.ts';
import { keychainAdvice } from './advice.darwin.ts';
import { Execution } from './execution.ts';
import { Spool } from './spool.ts';

// Windows has no signals.
test.skipIf(process.platform === 'win32')(
  'a command that may not be signalled still ends its step at maxTime, and is named',
  async () => {
    const folder = mkdtempSync(join(tmpdir(), 'headrace-'));
    const launcher = platform.createLauncher(folder);
    const spool = Spool.create(join(folder, 'spool'));
    // The system's answer for another user's process. A real one would take a setuid program.
    const kill = vi.spyOn(process, 'kill').mockImplementation(() => {
      throw Object.assign(new Error('kill EPERM'), { code: 'EPERM' });
    });
    onTestFinished(async () => {
      kill.mockRestore();
      await launcher.endOrphans(spool.mark);
      rmSync(folder, { recursive: true });
    });

    const spec = { command: { argv: ['sleep', '600'] }, workdir: 'work', env: {}, maxTimeMs: 1 };
    await new Execution(spec, spool, new Workspace(folder, folder), launcher).ended;

    const { records, end } = await spool.read(0);
    const chunks = wholeRecords(records).flatMap(({ block }) => unpackBlock(block));
    expect(end).toMatchObject({ kind: 'maxTime' });
    expect(chunks.map(({ bytes }) => String(bytes))).toEqual([
      expect.stringMatching(/^Process \d+ runs as another user/),
    ]);
  },
);

test.each([
  [1, [expect.stringContaining('Run "security unlock-keychain"')]],
  [0, []],
])('on macOS a locked keychain is explained only after a failure (exit code %i)', async (code, notes) => {
  const folder = mkdtempSync(join(tmpdir(), 'headrace-'));
  const spool = Spool.create(join(folder, 'spool'));
  const advice = vi.spyOn(platform, 'adviceOn').mockImplementation(keychainAdvice);
  onTestFinished(() => {
    advice.mockRestore();
    rmSync(folder, { recursive: true });
  });

  const codesign = `console.error('My.app: errSecInternalComponent'); process.exitCode = ${code}`;
  const env = { ELECTRON_RUN_AS_NODE: '1' };
  const spec = { command: { argv: [process.execPath, '-e', codesign] }, workdir: 'work', env };
  await new Execution(spec, spool, new Workspace(folder, folder), platform.createLauncher(folder)).ended;

  const chunks = wholeRecords((await spool.read(0)).records).flatMap(({ block }) => unpackBlock(block));
  expect(chunks.filter(({ stream }) => stream === 'header').map(({ bytes }) => String(bytes))).toEqual(notes);
});
