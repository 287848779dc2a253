import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { findHome, readContact } from '../../../main/files/home.ts';
import { ROOT } from '../../support/farm.ts';
import { newFarm, startFarm } from '../../support/farm-fixture.ts';

const containing = (text: string) => expect.stringContaining(text);
const ANY_PORT = ['--listen', '127.0.0.1:0'];

test('init, start, restart and stop manage a master in the background', async () => {
  const farm = await newFarm();
  const pid = async () => (await readContact(findHome(farm.home)))?.pid;
  expect(await farm.cli('init')).toMatchObject({ exitCode: 0, stdout: containing('Wrote') });
  await farm.write('farm.yaml', '# mine\n');
  expect(await farm.cli('init')).toMatchObject({ exitCode: 0, stdout: containing('is kept') });
  expect(await readFile(join(farm.home, 'farm.yaml'), 'utf8')).toBe('# mine\n');

  expect(await farm.cli('start', ...ANY_PORT)).toMatchObject({ exitCode: 0 });
  const first = await pid();
  expect((await farm.cli('start')).stdout).toMatch(new RegExp(`already running.*pid ${first}`));
  expect((await farm.cli('restart', ...ANY_PORT)).stdout).toMatch(/has stopped.\nThe master is running/);
  expect(await pid()).not.toBe(first);

  expect(await farm.cli('stop')).toMatchObject({ exitCode: 0, stdout: 'The master has stopped.' });
  expect(await farm.cli('status')).toMatchObject({ exitCode: 1, stderr: containing('No master is running') });
});

test('a broken file gives status 2 and its errors, and a restart leaves the running master alone', async () => {
  const farm = await startFarm('');
  await farm.write('farm.yaml', 'wrokers: {}\n');
  const stderr = 'farm.yaml:1:1  wrokers: "wrokers" is not a section. Did you mean "workers"?';
  for (const command of [['checkconfig'], ['reconfig'], ['restart', ...ANY_PORT]])
    expect(await farm.cli(...command)).toMatchObject({ exitCode: 2, stderr });
  expect(JSON.parse((await farm.cli('checkconfig', '--json')).stdout)).toMatchObject({
    errors: [{ line: 1 }],
  });
  expect(farm.master.exitCode).toBeNull();
});

test('start says why it cannot, with no stack trace', async () => {
  const farm = await startFarm('');
  const taken = await farm.cli(
    'start',
    '--home',
    join(farm.folder, 'other'),
    '--listen',
    new URL(farm.url).host,
  );
  expect(taken).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(/^Cannot listen on .*--listen.*$/),
  });
  const inFile = await farm.cli('start', '--home', join(farm.home, 'farm.yaml', 'home'), ...ANY_PORT);
  expect(inFile).toMatchObject({ exitCode: 1, stderr: expect.stringMatching(/^ENOTDIR.*farm.yaml.*$/) });
});

test('under Node 20 the launcher runs the command with a newer Node, and passes on its status', async () => {
  const farm = await newFarm();
  // So that the test needs no second Node, this one poses as the old one.
  await farm.write('old.cjs', "Object.defineProperty(process.versions, 'node', { value: '20.0.0' });");
  await farm.write('plugin.ts', 'throw new Error(`under ${process.versions.node}`);');
  await farm.write('farm.yaml', 'plugins: [./plugin.ts]');
  const args = ['--require', join(farm.home, 'old.cjs'), join(ROOT, 'dist', 'headrace.cjs'), 'checkconfig'];
  const { exitCode, stderr } = await execa(process.execPath, args, { env: farm.env, reject: false });
  expect(Number(/under (\d+)/.exec(stderr)[1])).toBeGreaterThanOrEqual(22);
  expect(exitCode).toBe(2);
});
