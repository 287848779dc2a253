import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { sharedFarm } from '../../support/farm-fixture.ts';
import { startSshd } from '../../support/sshd.ts';

const sshd = await startSshd();
afterAll(() => sshd.stop());
const farm = await sharedFarm();

test('an SSH worker passes every check, and the report names neither its host nor its key', async () => {
  const { port, user, identityFile, fingerprint: hostKey } = sshd;
  const baseDir = join(farm.folder, 'work');
  const w = { type: 'ssh', host: '127.0.0.1', port, user, identityFile, hostKey, baseDir };
  await farm.start(JSON.stringify({ workers: { w } }));

  const { stdout, exitCode } = await farm.cli('doctor', '--worker', 'w');
  expect(stdout).toMatch(/^Transport +ssh$[^]*\n12 passed$/m);
  expect(exitCode).toBe(0);
  for (const value of ['127.0.0.1', identityFile, hostKey, baseDir]) expect(stdout).not.toContain(value);
  expect(readdirSync(baseDir).sort()).toEqual(['.headrace', '.headrace-farm']);
});
