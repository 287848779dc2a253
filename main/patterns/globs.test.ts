import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { find } from '../../agent/files/find.ts';
import { matcher, toFileSearch } from './globs.ts';

// Windows has no name with a bar.
const ODD_FILE = process.platform === 'win32' ? 'r (x)/a+b.xml' : 'r (x)/a|b.xml';
const FILES = ['app/(shop)/a.xml', 'app/shop/a.xml', ODD_FILE];

const folder = mkdtempSync(join(tmpdir(), 'headrace-'));
afterAll(() => rmSync(folder, { recursive: true }));
for (const file of FILES) {
  mkdirSync(join(folder, dirname(file)), { recursive: true });
  writeFileSync(join(folder, file), '');
}

test.each([
  [['app/(shop)/*.xml'], ['app/(shop)/a.xml']],
  [[String.raw`app/\(shop\)/*.xml`], ['app/(shop)/a.xml']],
  [['*/(shop)/a.xml'], ['app/(shop)/a.xml']],
  [['app/*/a.xml', '!app/(shop)/**'], ['app/shop/a.xml']],
  [[ODD_FILE], [ODD_FILE]],
  [['{app/shop,r (x)}/*'], ['app/shop/a.xml', ODD_FILE]],
])('%j matches %j, on the master and on a worker', async (globs, expected) => {
  expect(FILES.filter(matcher(globs))).toEqual(expected);
  expect(await Array.fromAsync(find(folder, toFileSearch(globs)), ({ path }) => path)).toEqual(expected);
});

test.each([[`${'*a'.repeat(20)}b`], ['{a,aa}+b'], [`${'{a,a}'.repeat(40)}b`]])(
  'the glob %s is named when it takes too long, and works again in a later turn',
  async (glob) => {
    const isMatch = matcher([glob]);
    expect(() => isMatch('a'.repeat(80))).toThrow(`The pattern "${glob.slice(0, 200)}`);
    await new Promise(setImmediate);
    expect(isMatch(['c', `${'a'.repeat(40)}b`])).toBe(true);
  },
);

test('a glob that is too long to read quickly is refused, with the limit', () => {
  expect(() => matcher(['[a]'.repeat(20_000)])).toThrow('a glob may have 4,096 characters');
});

test('running out of time on very many files says how many, and asks for no change of the glob', () => {
  const files = [...Array.from({ length: 20_000 }, (_, at) => `${at}.js`), 'a'.repeat(80)];
  expect(() => matcher([`${'*a'.repeat(20)}c`])(files)).toThrow('It was tried on 20,001 files at once');
});
