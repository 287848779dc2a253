import { execa } from 'execa';
import { expect, test } from 'vitest';
import { collideIgnoringCase, isWellFormed } from './ref-names.ts';

test('a name is well formed if git says so', async () => {
  const names = 'a|a/b.c|größe|🙂|a"<b>|a@b|a.locked|a b|a\tb|a\x7f|../a|a..b|.a|a.|a/|a//b|a.lock|a.lock/b';
  for (const name of [...names.split('|'), ...[...'~^:?*[\\', '@{'].map((sign) => `a${sign}b`)]) {
    const { failed } = await execa('git', ['check-ref-format', `refs/heads/${name}`], { reject: false });
    expect(isWellFormed(`refs/heads/${name}`), name).toBe(!failed);
  }
});

test.each([
  [['Fix', 'fix'], true],
  [['Fix', 'fix/a'], true],
  [['caf\u00e9', 'cafe\u0301'], true],
  [['Feature/a', 'feature/b', 'fix', 'fixes/a'], false],
])('whether %j collide is %s', (names, expected) => {
  expect(collideIgnoringCase(names.map((name) => `refs/heads/${name}`))).toBe(expected);
});
