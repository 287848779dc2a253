import { existsSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { newFarm } from '../../support/farm-fixture.ts';

test("a master is made, run and ended by Buildbot's commands and a folder", async () => {
  const farm = await newFarm();
  const basedir = join(farm.folder, 'masters', 'widget');
  onTestFinished(async () => void (await farm.cli('stop', basedir)));
  const said = async (...args: string[]) => (await farm.cli(...args, basedir)).stdout;

  expect(await said('create-master')).toContain(`Wrote ${join(basedir, 'farm.yaml')}`);
  expect(await said('start', '--listen=127.0.0.1:0')).toContain('The master is running');
  expect(await said('sighup')).toBe('farm.yaml is applied.');
  expect(await said('restart', '--listen=127.0.0.1:0')).toMatch(/has stopped.*is running/s);
  expect(await said('stop')).toBe('The master has stopped.');
  expect(await said('upgrade-master')).toMatch(/^The database is up to date.\n.*farm.yaml is valid/);
  expect(existsSync(farm.home)).toBe(false);
});

test('a folder that is missing, is still a Buildbot, or has errors is explained', async () => {
  const farm = await newFarm();
  const errorOf = async (...args: string[]) => {
    const { exitCode, stderr } = await farm.cli(...args);
    return exitCode === 2 && stderr;
  };
  expect(await errorOf('start', farm.home)).toContain('There is no folder');
  await mkdir(farm.home);
  await writeFile(join(farm.home, 'master.cfg'), '');
  expect(await errorOf('upgrade-master', farm.home)).toContain('headrace import');
  await farm.write('farm.yaml', 'bulders: {}');
  expect(await errorOf('upgrade-master', farm.home)).toContain('Did you mean "builders"?');
  expect(await errorOf('reconfig', farm.home, '--home', farm.folder)).toContain('not both');
});
