import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, onTestFinished, test } from 'vitest';
import { Database } from './database.ts';
import { checkFormat, copyDatabase, explainFailure } from './database-file.ts';
import { migrations } from './migrations.ts';

const entry = { time: 1, who: 'owner', address: '', action: 'Force', subject: '' };

function newFile(): string {
  const folder = mkdtempSync(join(tmpdir(), 'headrace-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return join(folder, 'headrace.db');
}

test('a new database gets every migration once, and only its owner can read it', () => {
  const file = newFile();
  const first = new Database(file);
  first.insert('settings', { key: 'a', json: '1' });
  first.close();

  const second = new Database(file);
  expect(second.get('PRAGMA user_version')).toEqual({ user_version: migrations.length });
  expect(second.all('SELECT key FROM settings')).toEqual([{ key: 'a' }]);
  second.close();
  expect(statSync(file).mode & 0o777).toBe(0o600);
});

test("commits are synced through the drive's cache, also after one that did not wait", () => {
  const database = new Database(newFile());
  database.replayable(() => database.insert('settings', { key: 'a', json: '1' }));
  expect(database.get('PRAGMA fullfsync')).toEqual({ fullfsync: 1 });
  expect(database.get('PRAGMA synchronous')).toEqual({ synchronous: 2 });
  database.close();
});

function writeSqlite(file: string, sql: string): void {
  new Sqlite(file).exec(sql).close();
}

test.each<[string, (file: string) => void, string]>([
  [
    'newer',
    (file) => writeSqlite(file, `PRAGMA user_version = ${migrations.length + 1}`),
    'a newer Headrace',
  ],
  ['not SQLite', (file) => writeFileSync(file, 'some notes\n'.repeat(100)), 'Restore it, or move it away'],
  [
    'cut short',
    (file) => {
      new Database(file).close();
      writeFileSync(file, readFileSync(file).subarray(0, 5000));
    },
    'Restore it, or move it away',
  ],
])('a database that is %s is refused, and left untouched', (_kind, write, advice) => {
  const file = newFile();
  write(file);
  const before = readFileSync(file);
  expect(() => new Database(file)).toThrow(advice);
  expect(readFileSync(file).equals(before)).toBe(true);
});

test.each([
  ['SQLITE_BUSY_RECOVERY', 'Close the other program'],
  ['SQLITE_READONLY_DIRECTORY', 'Let this account write'],
  ['SQLITE_IOERR_SHMMAP', 'Check its disk'],
  ['SQLITE_CORRUPT_INDEX', 'Restore it'],
])('the remedy for %s is "%s"', (code, remedy) => {
  const failure = explainFailure('a.db', new Sqlite.SqliteError('no', code));
  expect(String(failure)).toContain(`a.db cannot be opened: no. ${remedy}`);
});

test("a folder in the database's place is not taken for damage", async () => {
  const file = newFile();
  mkdirSync(file);
  expect(() => new Database(file)).toThrow('Check that it is a file');
  await expect(checkFormat(file)).rejects.toThrow('Check that it is a file');
});

test('a migration is preceded by a backup in the old format', () => {
  const file = newFile();
  const old = new Database(file);
  old.insert('settings', { key: 'a', json: '1' });
  old.close();

  new Database(file, [...migrations, 'DROP TABLE settings']).close();

  const backups = join(dirname(file), 'backups');
  expect(readdirSync(backups)).toEqual([expect.stringMatching(`-format-${migrations.length}$`)]);
  const kept = new Database(join(backups, readdirSync(backups)[0], 'headrace.db'));
  expect(kept.all('SELECT key FROM settings')).toEqual([{ key: 'a' }]);
  kept.close();
});

test('a transaction that meets a full disk stores nothing, even if its code swallows the error', () => {
  const database = new Database(newFile());
  onTestFinished(() => database.close());
  let reports = 0;
  database.onDiskFull = () => (reports += 1);
  const add = (key: string, size = 1) => database.insert('settings', { key, json: '1'.repeat(size) });
  database.get('PRAGMA max_page_count = 1');

  expect(() =>
    database.transaction(() => {
      add('before');
      for (const key of ['large', 'after'])
        expect(() => add(key, key === 'large' ? 1e6 : 1)).toThrow('is full');
    }),
  ).toThrow("The master's disk is full");
  expect(reports).toBe(1);

  add('later');
  expect(database.all('SELECT key FROM settings')).toEqual([{ key: 'later' }]);
});

test.each<[string, (file: string) => string | Promise<string>]>([
  ['is new', (file) => file],
  [
    'is reached by a link',
    (file) => {
      new Database(file).close();
      symlinkSync(file, `${file}.link`);
      return `${file}.link`;
    },
  ],
  [
    'was restored from a backup',
    async (file) => {
      new Database(file).close();
      await copyDatabase(file, `${file}.copy`);
      return `${file}.copy`;
    },
  ],
])('a group commit shows at once, and settles, in a database that %s', async (_kind, prepare) => {
  const database = new Database(await prepare(newFile()));
  onTestFinished(() => database.close());

  const committed = database.groupCommit(() => database.insert('audit', entry));

  expect(database.all('SELECT who FROM audit')).toEqual([{ who: 'owner' }]);
  expect(await committed).toBe(1);
});

test('closing the database settles a group commit that still waits, and keeps it', async () => {
  const file = newFile();
  const first = new Database(file);
  const committed = first.groupCommit(() => first.insert('audit', entry));
  first.close();
  await committed;

  const second = new Database(file);
  onTestFinished(() => second.close());
  expect(second.all('SELECT who FROM audit')).toEqual([{ who: 'owner' }]);
});
