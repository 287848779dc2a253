import { existsSync } from 'node:fs';
import { copyFile, open, readdir, readFile, rename, rm, truncate, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, test } from 'vitest';
import type { FarmView } from '../../../main/model/views/farm/farm.ts';
import type { TestFarm } from '../../support/farm.ts';
import { newFarm, startFarm } from '../../support/farm-fixture.ts';

const FARM = `
workers: { here: { type: local } }
builders:
  pack: { workers: here, steps: [{ command: 'echo %(buildnumber)s >out' }, { type: upload, src: out }] }
`;

const databaseOf = (farm: TestFarm): string => join(farm.home, 'headrace.db');
const artifactOf = async (farm: TestFarm, number: number): Promise<string> =>
  String(await farm.bytes(`/builders/pack/builds/${number}/artifacts/out`));

async function farmWithBuild(): Promise<TestFarm> {
  const farm = await startFarm(FARM);
  await farm.build('pack');
  return farm;
}

function errorWhen(farm: TestFarm, text: string): Promise<string> {
  return farm.until(async () => {
    const { databaseError } = await farm.client.get<FarmView>('/farm');
    return databaseError?.includes(text) && databaseError;
  });
}

test('a home whose database is empty or missing is refused, until it is restored or started afresh', async () => {
  const farm = await farmWithBuild();
  const backup = join(farm.folder, 'backup');
  await farm.cli('backup', backup);
  await farm.stop();

  await truncate(databaseOf(farm));
  const advice = `is empty, though a master has run in this home. Restore the latest backup with: headrace restore --replace "${backup}"`;
  await expect(farm.start()).rejects.toThrow(advice);
  expect(await farm.cli('doctor')).toMatchObject({ exitCode: 1, stdout: expect.stringContaining(advice) });
  expect((await farm.cli('backup')).stderr).toContain(advice);
  await rm(databaseOf(farm));
  await expect(farm.start()).rejects.toThrow('is missing, though');

  const { stdout } = await farm.cli('init', '--new-database');
  expect(await readdir(join(stdout.replace(/[^]* is in /, ''), 'artifact-store'))).toContain('1');
  await farm.start();
  expect(await farm.list('/builds')).toEqual([]);
});

test('an older database does not overwrite the artifacts of later builds', async () => {
  const farm = await startFarm(FARM);
  await farm.cli('backup', join(farm.folder, 'backup'));
  await farm.build('pack');
  await farm.stop();
  await copyFile(join(farm.folder, 'backup/headrace.db'), databaseOf(farm));
  await farm.start();
  const [aside] = await readdir(join(farm.home, 'backups'));
  const [file] = await readdir(join(farm.home, 'backups', aside, '1'));
  expect(await readFile(join(farm.home, 'backups', aside, '1', file), 'utf8')).toBe('1\n');
});

test.each([
  ['deleted', (file: string) => Promise.all(['', '-wal', '-shm'].map((suffix) => rm(file + suffix)))],
  ['replaced', (file: string) => writeFile(`${file}.new`, 'other').then(() => rename(`${file}.new`, file))],
])('a database that is %s under a master takes nothing more, and is saved', async (fate, accident) => {
  const farm = await farmWithBuild();
  await accident(databaseOf(farm));
  await expect(farm.force('pack')).rejects.toThrow(`headrace.db was ${fate} while the master was running`);
  const error = await errorWhen(farm, 'is saved');
  expect(await farm.cli('doctor')).toMatchObject({ exitCode: 1, stdout: expect.stringContaining(error) });

  await farm.stop();
  expect(farm.master?.exitCode).toBe(0);
  expect(await farm.cli('restore', '--replace', error.split('"')[1])).toMatchObject({ exitCode: 0 });
  await farm.start();
  expect(await artifactOf(farm, 1)).toBe('1\n');
});

test('a deleted write-ahead log loses nothing, even if the master is then killed', async () => {
  const farm = await farmWithBuild();
  await rm(`${databaseOf(farm)}-wal`);
  await errorWhen(farm, 'Nothing is lost. Restart the master.');
  await expect(farm.force('pack')).rejects.toThrow('headrace.db-wal was deleted');
  await farm.stop('SIGKILL');
  await farm.start();
  expect(await artifactOf(farm, 1)).toBe('1\n');
  expect(await farm.build('pack')).toMatchObject({ number: 2, result: 'success' });
});

test('a build that is running when the farm stops goes on under the next master', async () => {
  const farm = await newFarm();
  const release = join(farm.folder, 'release');
  const command = `echo before; rm ${databaseOf(farm)}-wal; until [ -e ${release} ]; do echo; sleep 0.05; done; echo after`;
  await farm.start(`${FARM}  slow: { workers: here, steps: [{ name: wait, command: '${command}' }] }`);
  await farm.force('slow');
  await errorWhen(farm, 'Restart the master.');
  await writeFile(release, '');
  await farm.stop();
  await farm.start();
  const build = await farm.buildWhen('slow', 1);
  expect([build.result, await farm.text(build, 'wait')]).toEqual([
    'success',
    expect.stringMatching(/^before\n+after\n$/),
  ]);
});

test('a database that is emptied under a master takes nothing more', async () => {
  const farm = await farmWithBuild();
  await truncate(databaseOf(farm));
  await expect(farm.force('pack')).rejects.toThrow('headrace.db was emptied');
  expect(await errorWhen(farm, 'End the master')).toContain('headrace restore');
});

test('a deleted lock is taken again, and lets no second master in meanwhile', async () => {
  const farm = await startFarm(FARM);
  const lock = join(farm.home, 'master.lock');
  await rm(lock);
  await expect.poll(() => existsSync(lock), { timeout: 10_000 }).toBe(true);
  await rm(lock);
  expect((await farm.cli('serve', '--listen', '127.0.0.1:0')).stderr).toContain('already running');
  expect(await farm.build('pack')).toMatchObject({ result: 'success' });
});

test('a zeroed page stops the farm, which says that its database is damaged', async () => {
  const farm = await farmWithBuild();
  await farm.stop();
  const sqlite = new Sqlite(databaseOf(farm));
  const page = Number(
    sqlite.prepare("SELECT rootpage FROM sqlite_schema WHERE name = 'steps'").pluck().get(),
  );
  sqlite.close();
  const file = await open(databaseOf(farm), 'r+');
  await file.write(Buffer.alloc(4096), 0, 4096, (page - 1) * 4096);
  await file.close();

  await farm.start();
  await farm.force('pack').catch(() => undefined);
  expect(await errorWhen(farm, 'No backup is known')).toContain('headrace.db is damaged');
  await expect(farm.force('pack')).rejects.toThrow('headrace.db is damaged');
  const { stdout, stderr } = await farm.cli('status');
  expect(stdout + stderr).toContain('headrace.db is damaged');
});
