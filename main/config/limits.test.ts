import { describe, expect, test } from 'vitest';
import { parse, setValue } from './editing/edit.ts';
import { addEntryTask, applyEditTask } from './editing/tasks.ts';
import { errorsOf, farmOf } from './load.fixture.ts';

const times = (count: number, item: (at: number) => string): string =>
  Array.from({ length: count }, (_, at) => item(at)).join('');
const HEAD = 'workers: { here: { type: local } }\nbuilders:\n';
const builder = (name: string, options = ''): string =>
  `  ${name}: { workers: here, steps: [{ command: make }], ${options} }\n`;
const TEN = '[0, 1, 2, 3, 4, 5, 6, 7, 8, 9]';
const THOUSAND = `matrix: { x: ${TEN}, y: ${TEN}, z: ${TEN} }`;

describe('a file that is large enough for the background thread', () => {
  const large = HEAD + times(600, (at) => builder(`b${at}`));

  test('is read whole', async () => {
    const { builders } = await farmOf(
      large + builder('last', `env: { ${times(10_000, (at) => `K${at}: 007, `)} }`),
    );
    expect(builders.size).toBe(601);
    expect(builders.get('last')?.env.K9999).toBe('007');
  });

  test('has its errors at their lines', async () => {
    expect(
      await errorsOf(`${large}${builder('b7')}  odd: { workers: her, steps: [{ command: a }] }\n`),
    ).toEqual([
      '603:3  the key "b7" is repeated. Remove or rename one of them.',
      '604:19  builders.odd.workers: there is no worker "her". Did you mean "here"?',
    ]);
  });

  test('is edited, and an edit of it is refused, as a small one is', async () => {
    expect(await addEntryTask.run(large, 'locks', 'disk', { maxCount: 2 })).toBe(
      `${large}\nlocks:\n  disk:\n    maxCount: 2\n`,
    );
    await expect(applyEditTask.run(large, { section: 'bilders', name: 'a' }, [])).rejects.toMatchObject({
      kind: 'missing',
      message: expect.stringContaining('there is no section "bilders"'),
    });
  });

  test('keeps the comments of a long list whose first item is removed', () => {
    const text = `x-list:\n${times(2000, (at) => `  - item${at} # about ${at}\n`)}`;
    const items = (parse(text).value as Record<string, string[]>)['x-list'];
    expect(setValue(text, ['x-list'], items.slice(1)).text).toBe(text.replace('  - item0 # about 0\n', ''));
  });
});

test.each([
  ['nested brackets', `x-a: ${'['.repeat(200_000)}`, /^1:\d\d {2}this is nested deeper than the limit of 64/],
  ['nested lists', `x-a:\n  ${'- '.repeat(100)}a\n`, /^2:\d+ {2}this is nested deeper/],
  [
    'nested aliases',
    `x-0: &a0 a\n${times(70, (at) => `x-${at + 1}: &a${at + 1} [*a${at}]\n`)}`,
    /nested deeper/,
  ],
  ['an alias inside its anchor', 'x-a: &a [*a]\n', /^1:10 {2}"\*a" is inside its own anchor/],
  [
    'aliases that multiply',
    `x-0: &a0 a\n${times(9, (at) => `x-${at + 1}: &a${at + 1} [${`*a${at}, `.repeat(10)}]\n`)}`,
    /^7:\d+ {2}with its aliases written out, .* limit of 1,000,000 values/,
  ],
  ['aliases of a long text', `x-a: &a ${'a'.repeat(9000)}\nx-b: [${'*a, '.repeat(2000)}]`, /16 MiB of text/],
  ['a long list', `x-a: [${'a,'.repeat(20_001)}]`, /^1:6 {2}this has 20,001 items, and the limit is 20,000/],
  [
    'a huge entry',
    HEAD + builder('b', `env: { A: &a [${'a,'.repeat(1000)}], ${times(20, (at) => `K${at}: *a, `)} }`),
    /^3:3 {2}builders.b: this holds more than the limit of 20,000 values/,
  ],
  [
    'many matrices',
    HEAD + times(50, (at) => builder(`b${at}`, THOUSAND)),
    /^13:3 .*limit of 10,000 builders/,
  ],
  ['many axes', HEAD + builder('b', `matrix: { ${times(33, (at) => `a${at}: x, `)} }`), /33 axes/],
  [
    'properties that a matrix multiplies',
    HEAD + builder('b', `${THOUSAND}, properties: { ${times(600, (at) => `p${at}: 1, `)} }`),
    /limit of 500,000 properties/,
  ],
])('there is one error, which names the limit, for %s', async (_name, text, error) => {
  expect(await errorsOf(text)).toEqual([expect.stringMatching(error)]);
});

test('of thousands of errors, the first hundred are listed', async () => {
  const errors = await errorsOf(`web:\n${times(5000, (at) => `  key${at}: 1\n`)}`);
  expect(errors).toHaveLength(101);
  expect(errors[0]).toMatch(/^2:3 {2}web.key0: /);
  expect(errors[100]).toBe('102:3  more errors follow. Correct the 100 above first.');
});

test('an error repeats only the start of a very long name', async () => {
  const [error] = await errorsOf(HEAD + builder('b', `locks: ${'x'.repeat(20_000)}`));
  expect(error).toMatch(/there is no lock "x{199}…"\. There are none yet\.$/);
});

test('a duration of more than 100 years counts as 100 years', async () => {
  const { workers } = await farmOf('workers: { here: { type: local, lostTimeout: 99999999999d } }');
  expect(workers.get('here')?.lostTimeout).toBe(100 * 365 * 86_400);
});

test('an interval is refused only if its next run would have no date', async () => {
  const every = (interval: string): Promise<string[]> =>
    errorsOf(
      `${HEAD}${builder('b')}schedulers: { s: { type: periodic, builders: b, periodicBuildTimer: ${interval} } }`,
    );
  expect(await every('9999999d')).toEqual([]);
  expect(await every('99999999999d')).toEqual([
    expect.stringMatching(/periodicBuildTimer: this is too long/),
  ]);
});
