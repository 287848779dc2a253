import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { readBuildbotOptions } from './buildbot-options.ts';

/** Writes an options file into each of the folders, and reads from `tree/deep` with `home` as the home. */
async function read(files: Record<string, string | Buffer>) {
  const root = await mkdtemp(join(tmpdir(), 'headrace-options-'));
  onTestFinished(() => rm(root, { recursive: true }));
  for (const [folder, content] of Object.entries(files)) {
    await mkdir(join(root, folder, '.buildbot'), { recursive: true });
    await writeFile(join(root, folder, '.buildbot', 'options'), content);
  }
  return readBuildbotOptions(join(root, 'tree', 'deep'), join(root, 'home'));
}

test('the nearest file alone counts, and the one in the home comes last', async () => {
  const home = "master = 'home:1'\nusername = 'me'";
  const nearest = await read({ tree: "master = 'tree:1'", home });
  expect([nearest.text('master'), nearest.text('username')]).toEqual(['tree:1', undefined]);
  expect((await read({ home })).text('master')).toBe('home:1');
  expect((await read({ tree: '', home })).text('master')).toBeUndefined();
});

test("Python's literals are read, over several lines and among comments", async () => {
  const options = await read({
    tree: String.raw`"""
master = 'in a docstring'
"""
import os  # it's not run
master='ci:8010' # the farm
try_password = "a#b\"c\\" 'd\xe9'
try_topdir = r'C:\trees\new'
try_builders = [
    "linux",  # the fast one
    u'mac',
]
one = ('only',)
try_wait = True
try_quiet = 0
try_branch = None
`,
  });
  expect(['master', 'try_password', 'try_topdir', 'try_branch'].map((name) => options.text(name))).toEqual([
    'ci:8010',
    'a#b"c\\dé',
    String.raw`C:\trees\new`,
    undefined,
  ]);
  expect(['try_builders', 'one', 'master'].map((name) => options.list(name))).toEqual([
    ['linux', 'mac'],
    ['only'],
    ['ci:8010'],
  ]);
  expect([options.flag('try_wait'), options.flag('try_quiet')]).toEqual([true, false]);
});

test.for([
  "master = os.environ['MASTER']",
  "master = 'ci:%d' % 8010",
  "master += ':8010'",
  "if at_work: master = 'work:1'",
  "    master = 'indented:1'",
  "masterstatus = master = 'both:1'",
  "master = 'unclosed",
  "master = ['a list']",
])('%s is refused with its line, but only when it is asked for', async (line) => {
  const options = await read({ tree: `username = 'me'\nmaster = 'ci:1'\n${line}\n` });
  expect(options.text('username')).toBe('me');
  expect(() => options.text('master')).toThrow(/options:3 {2}master: expected a plain line/);
});

test('a file saved as UTF-16 with CRLF is the same', async () => {
  const options = await read({ tree: Buffer.from("\uFEFFusername = 'jürgen'\r\nx = 1\r\n", 'utf16le') });
  expect(options.text('username')).toBe('jürgen');
});

test("another user's file is passed over, aloud", async () => {
  const complain = vi.spyOn(console, 'error').mockReturnValue();
  vi.spyOn(process as { getuid(): number }, 'getuid').mockReturnValue(54_321);
  onTestFinished(() => void vi.restoreAllMocks());
  expect((await read({ tree: "master = 'theirs:1'" })).text('master')).toBeUndefined();
  expect(complain).toHaveBeenCalledWith(expect.stringContaining('belongs to another user'));
});
