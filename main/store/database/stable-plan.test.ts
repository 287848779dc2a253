import Sqlite from 'better-sqlite3';
import { expect, test } from 'vitest';
import { withStablePlan } from './stable-plan.ts';

test('each parameter becomes an expression, and quoted text stays as it is', () => {
  expect(withStablePlan(`SELECT '?', "a@b" FROM t WHERE a = ? AND b IN (@b, ?) LIMIT @n OFFSET ?`)).toBe(
    `SELECT '?', "a@b" FROM t WHERE a = +? AND b IN (+@b, +?) LIMIT CAST(@n AS INTEGER) OFFSET CAST(? AS INTEGER)`,
  );
});

test('values of every type pass unchanged, and an index is still used', () => {
  const sqlite = new Sqlite(':memory:').exec('CREATE TABLE t (a ANY) STRICT; CREATE INDEX byA ON t (a)');
  const query = withStablePlan('SELECT a FROM t WHERE a IS ? ORDER BY rowid LIMIT ?');
  for (const value of ['007', 'text', 1.5, -3, null, Buffer.from([0, 255])]) {
    sqlite.prepare(withStablePlan('INSERT INTO t VALUES (?)')).run(value);
    expect(sqlite.prepare(query).all(value, -1)).toEqual([{ a: value }]);
  }
  expect(sqlite.prepare(`EXPLAIN QUERY PLAN ${query}`).all(1, 1)).toMatchObject([
    { detail: expect.stringMatching(/^SEARCH .* INDEX byA/) },
  ]);
  sqlite.close();
});
