import { mkdir, open, readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, test } from 'vitest';
import type { TestFarm } from '../../support/farm.ts';
import { newFarm, sharedFarm } from '../../support/farm-fixture.ts';
import { gate, printed } from '../../support/gate.ts';

const farm = await sharedFarm();
const backup = join(farm.folder, 'backup');
await farm.write(
  'ci/plugin.ts',
  `import { answer } from './modern.mjs'; export default { functions: { never: () => answer } };`,
);
await farm.write('ci/modern.mjs', `import old from './old.cjs'; export const { answer } = old;`);
await farm.write('ci/old.cjs', `module.exports = require('./data.json');`);
await farm.write('ci/data.json', '{ "answer": false }');
await farm.write('package.json', '{}');
await farm.write('node_modules/unused/index.js', '');
await farm.write('secrets.json', '{}');
await farm.start(`
  plugins: [./ci/plugin.ts]
  workers: { here: { type: local } }
  builders:
    pack: { workers: here, steps: [{ name: make, command: echo made | tee out }, { type: upload, src: out }] }
    slow: { workers: here, steps: [{ name: wait, command: 'echo waiting; ${gate(farm, 'never').wait}' }] }`);
await farm.build('pack');
await farm.force('slow');
await printed(farm, { builder: 'slow', number: 1 }, 'wait', 'waiting');
const made = await farm.cli('backup', backup);

async function doctor(patient: TestFarm) {
  const { exitCode, stdout } = await patient.cli('doctor', '--json');
  const findings = JSON.parse(stdout).findings.filter(({ status }) => status !== 'ok');
  return {
    exitCode,
    ...Object.fromEntries(findings.map(({ check, status, text }) => [check, `${status}: ${text}`])),
  };
}

test('a backup of a running farm is restored paused, with its history, plugins and artifacts', async () => {
  expect(made.stdout).toMatch(
    /Left out: the values of secrets.*node_modules, which "npm install" brings back/,
  );
  expect((await readdir(backup)).sort()).toEqual([
    'artifact-store',
    'ci',
    'farm.yaml',
    'headrace.db',
    'package.json',
  ]);
  const other = await newFarm();
  expect(await other.cli('restore', backup)).toMatchObject({ exitCode: 0 });
  await other.start();

  expect(await other.client.get('/farm')).toMatchObject({ paused: true, configErrors: [] });
  expect(await other.text({ builder: 'pack', number: 1 }, 'make')).toBe('made\n');
  expect(String(await other.bytes('/builders/pack/builds/1/artifacts/out'))).toBe('made\n');
  expect(await other.buildWhen('slow', 1)).toMatchObject({
    result: 'cancelled',
    text: 'restored from a backup',
  });
});

test('neither a backup nor a restore overwrites anything', async () => {
  expect((await farm.cli('backup', backup)).stderr).toContain('exists already');
  expect((await farm.cli('restore', backup, '--replace')).stderr).toContain('A master is running');

  const other = await newFarm();
  await other.write('farm.yaml', '# mine\n');
  expect(await other.cli('restore', backup)).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining('already has farm.yaml'),
  });
  const [, aside] = /before is in (.*)/.exec((await other.cli('restore', backup, '--replace')).stdout);
  expect(await readFile(join(aside, 'farm.yaml'), 'utf8')).toBe('# mine\n');
});

test('the doctor finds nothing wrong with a running farm that has a backup', async () => {
  expect(await doctor(farm)).toEqual({ exitCode: 0 });
});

test('the doctor reports damage, which is then neither backed up nor repaired', async () => {
  const other = await newFarm();
  await other.cli('restore', backup);
  await other.write('farm.yaml', 'bilders: {}');
  const database = join(other.home, 'headrace.db');
  const file = await open(database, 'r+');
  await file.write(Buffer.alloc(4096, 0xff), 0, 4096, 5 * 4096);
  await file.close();
  const before = await readFile(database);

  expect(await doctor(other)).toEqual({
    exitCode: 1,
    database: expect.stringMatching(/^fault: .*Restore it/),
    configuration: expect.stringMatching(/^fault: .*bilders/s),
    workers: expect.stringMatching(/^warning: Not checked/),
    backup: expect.stringMatching(/^warning: There is none/),
  });
  expect(await other.cli('backup')).toMatchObject({ exitCode: 1 });
  expect(await readdir(join(other.home, 'backups'))).toEqual([]);
  expect((await readFile(database)).equals(before)).toBe(true);
});

test('the doctor names a home that does not exist', async () => {
  const other = await newFarm();
  expect(await doctor(other)).toMatchObject({
    disk: `warning: Not checked, since there is no folder ${other.home}.`,
    configuration: expect.stringContaining(`there is no such file in ${other.home}.`),
  });
});

test('a home from a newer version is refused, and nothing in it is touched', async () => {
  const other = await newFarm();
  await mkdir(other.home);
  new Sqlite(join(other.home, 'headrace.db'))
    .exec('PRAGMA journal_mode = WAL; PRAGMA user_version = 999')
    .close();
  await expect(other.start()).rejects.toThrow('written by a newer Headrace');
  expect(await readdir(other.home)).toEqual(['headrace.db']);
});
