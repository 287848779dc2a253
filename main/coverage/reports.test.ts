import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { readReport } from './formats/read-report.ts';
import { LineCoverage } from './line-coverage.ts';
import { pack, unpack } from './packing.ts';
import { type Folders, SourceTree } from './source-tree.ts';

const FILES = [
  ...['js/src/price.js', 'src/price.js', 'py/src/shop/price.py', 'py/src/shop/__init__.py', 'c/src/price.c'],
  ...[
    'go/price/price.go',
    'java/src/main/java/org/shop/Price.java',
    'android/src/org/shop/Price.java',
    'config.h',
  ],
];

interface Place extends Partial<Folders> {
  location?: string;
  files?: string[];
}

function read(content: string | Buffer, chunkBytes = 64 * 1024) {
  const bytes = Buffer.from(content);
  const chunks = Array.from({ length: Math.ceil(bytes.length / chunkBytes) }, (_, index) =>
    bytes.subarray(index * chunkBytes, (index + 1) * chunkBytes),
  );
  return readReport({ read: () => Readable.from(chunks) }, new AbortController().signal);
}

/** Each file's lines: `+` ran, `-` did not, and `.` is no code. */
async function marksIn(content: string | Buffer, place: Place = {}, chunkBytes?: number) {
  const { location = 'report', files = FILES, ...folders } = place;
  const tree = await SourceTree.of(
    { builddir: 'tests', checkout: 'build', workdir: 'build', ...folders },
    files,
  );
  const report = await read(content, chunkBytes);
  const draw = (name: string) => Array.from(report.coverage.marksOf(name), (mark) => '.-+'[mark]).join('');
  return Object.fromEntries(
    [...(await tree.locate(report, location))].map(([name, path]) => [path, draw(name)]),
  );
}

const lcov = (...names: string[]) => names.map((name) => `SF:${name}\nDA:1,1\nend_of_record\n`).join('');

// Each was written by the real tool, for a function whose one error branch no test takes.
test.each([
  ["Node 24's test runner", 'node.lcov', 'js/lcov.info', { 'js/src/price.js': '++--++' }],
  ['c8, as lcov', 'c8.lcov', 'js/coverage/lcov.info', { 'js/src/price.js': '++--++' }],
  ['c8, as Cobertura', 'c8.xml', 'cobertura.xml', { 'js/src/price.js': '++--++' }],
  ['coverage.py 6.5, as Cobertura', 'coverage-py.xml', 'coverage.xml', { 'py/src/shop/price.py': '++-+' }],
  ['coverage.py 6.5, as lcov', 'coverage-py.lcov', 'py/coverage.lcov', { 'py/src/shop/price.py': '++-+' }],
  ['gcovr 5.2', 'gcovr.xml', 'c/out/coverage.xml', { 'c/src/price.c': '++-+.+' }],
  ['lcov 1.16', 'lcov.lcov', 'lcov.info', { 'c/src/price.c': '++-+.+' }],
  ['Go 1.19', 'go.out', 'go/cover.out', { 'go/price/price.go': '..++-.+' }],
  [
    'JaCoCo 0.8',
    'jacoco.xml',
    'java/target/site/jacoco/jacoco.xml',
    { 'java/src/main/java/org/shop/Price.java': '.-.+-+.+' },
  ],
])(
  'the report of %s is read, whole or byte by byte, and its files are found',
  async (_, name, location, marks) => {
    const content = await readFile(join(import.meta.dirname, 'fixtures', name));
    expect(await marksIn(content, { location })).toEqual(marks);
    expect(await marksIn(content, { location }, 1)).toEqual(marks);
  },
);

test.each<[string, string[], Place, string[]]>([
  ['a name from the workdir', ['src/price.js'], { workdir: 'build/js' }, ['js/src/price.js']],
  ['a name from the top', ['./src/price.js'], { location: 'coverage/lcov.info' }, ['src/price.js']],
  ['a name from a folder beside the checkout', ['../build/config.h'], { workdir: 'objects' }, ['config.h']],
  ['a Windows path', ['C:\\farm\\tests\\build\\src\\price.js'], {}, ['src/price.js']],
  [
    "a try's path",
    ['/w/.try/tests/code/config.h'],
    { builddir: '.try/tests', checkout: 'code' },
    ['config.h'],
  ],
  ['a path that has the folder twice', ['/tests/build/farm/tests/build/config.h'], {}, ['config.h']],
  ['a path in a container', ['/usr/src/app/src/price.js'], {}, ['src/price.js']],
  ['an installed copy', ['.tox/py/lib/site-packages/shop/price.py'], {}, ['py/src/shop/price.py']],
  ['a system header', ['/usr/include/config.h', '/w/tests/build/c/src/price.c'], {}, ['c/src/price.c']],
  ['a generated file', ['dist/src/price.js'], {}, ['dist/src/price.js']],
  ['a path that leaves the checkout', ['../../secret.js'], {}, []],
  [
    'a checkout whose files are not known',
    ['/w/tests/build/a.c', 'b.c', '/usr/c.h'],
    { files: [] },
    ['a.c', 'b.c'],
  ],
])('%s gets its path in the repository, if it has one', async (_, names, place, paths) => {
  expect(Object.keys(await marksIn(lcov(...names), place))).toEqual(paths);
});

test('a line is covered if any record says so, whatever the line ends and the byte-order mark', async () => {
  const content =
    '\uFEFFSF:a.c\nDA:1,0\nDA:2,1e+21\nDA:3,0\nend_of_record\nSF:a.c\nDA:1,3\nDA:2,0\nend_of_record';
  expect(await marksIn(content.replaceAll('\n', '\r\n'))).toEqual({ 'a.c': '++-' });
});

test('joined Go profiles are read, and a block with no statement is no code', async () => {
  const content =
    'mode: count\nm/config.h:1.1,3.1 1 0\nmode: count\nm/config.h:2.1,2.9 1 7\nm/config.h:4.1,4.2 0 0\n';
  expect(await marksIn(content)).toEqual({ 'config.h': '-+' });
});

test('an empty report has no files', async () => {
  expect(await marksIn('\n')).toEqual({});
});

test.each(
  [
    ['is not lcov, Cobertura, JaCoCo or a Go profile', '{"total": 1}'],
    ['is not lcov, Cobertura, JaCoCo or a Go profile', '<coverage generated="1" clover="3.2.0"/>'],
    ['is not lcov, Cobertura, JaCoCo or a Go profile', '<testsuite/>'],
    ['is cut short', 'SF:a.c\nDA:1,1\nDA:2'],
    ['is cut short', '<report><package name="a">'],
    ['is not a block of a Go profile', 'mode: set\na.go:1.1,2'],
    ['is not well-formed XML, at 1:', '<report><a></b></report>'],
    ['is not well-formed XML', '<!DOCTYPE report [<!ENTITY e "x">]><report>&e;</report>'],
    ['is nested more than 100 deep', '<report>'.repeat(101)],
    ['has a tag or a text of more than 256 KiB', `<report name="${'x'.repeat(300_000)}"/>`],
    ['has a line that is longer than 1 MiB', `SF:${'x'.repeat(1_100_000)}`],
    ['has a path of more than 1,000 characters', lcov('x'.repeat(1001))],
    ['above the limit of 1,000,000', 'mode: set\na.go:1.1,99999999999.2 1 1'],
    [
      'the limit of 20,000,000 lines',
      Array.from({ length: 21 }, (_, at) => `SF:${at}\nDA:1000000,1\n`).join(''),
    ],
  ].map(([message, content]) => ({ message, content })),
)('a report is refused that $message', async ({ message, content }) => {
  await expect(read(content)).rejects.toThrow(message);
});

test('coverage has at most 100,000 files', () => {
  const coverage = new LineCoverage();
  for (let file = 0; file < 100_000; file++) coverage.mark(String(file), true, 1);
  expect(() => coverage.mark('one more', true, 1)).toThrow('the limit of 100,000 files');
});

test('what is stored comes back the same, by path, and takes less than two bits for a line', async () => {
  const coverage = new LineCoverage();
  for (let file = 250; file > 0; file--) {
    for (let line = 1; line <= 400; line += 1 + ((line * file) % 3))
      coverage.mark(`src/größe-${file}.c`, (line * line + file) % 7 > 1, line);
  }
  const data = await pack(coverage);
  const back = await unpack(data);
  expect(back.paths).toEqual(coverage.paths.sort());
  for (const path of back.paths) expect(back.marksOf(path).join('')).toBe(coverage.marksOf(path).join(''));
  expect(data.length * 8).toBeLessThan(2 * 250 * 400);
});
