import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { builtIns } from '../built-ins.ts';
import { errorsOf, farmOf } from './load.fixture.ts';
import { loadFile, loadText } from './load.ts';

const WORKERS = 'workers: { fast: { type: local }, other: { type: local } }\n';

/** A farm whose builder `a` has these lines, from line 5 on. */
const withBuilder = (...lines: string[]) =>
  `${WORKERS}builders:\n  a:\n    workers: [fast]\n${lines.map((line) => `    ${line}\n`).join('')}`;

async function loadBytes(bytes: Buffer) {
  const folder = await mkdtemp(join(tmpdir(), 'headrace-'));
  onTestFinished(() => rm(folder, { recursive: true }));
  await writeFile(join(folder, 'farm.yaml'), bytes);
  return loadFile(join(folder, 'farm.yaml'), builtIns);
}

describe('a valid file', () => {
  test.each(['', '# nothing\n', '---\n', 'workers:\nbuilders:\n'])('may be as empty as %j', async (text) => {
    expect((await farmOf(text)).builders.size).toBe(0);
  });

  test('keeps scalars as they were typed', async () => {
    const farm = await farmOf(
      withBuilder(
        'env: { V: 3.10, N: 007, ON: yes, T: True, H: 0x1F, E: 1e3, BIG: 12345678901234567890, GONE: null }',
        'steps: [{ command: [sleep, 1, 1.50] }, { command: true }]',
      ),
    );
    const { env, steps } = farm.builders.get('a');
    const typed = { V: '3.10', N: '007', ON: 'yes', T: 'True', H: '0x1F', E: '1e3' };
    expect(env).toEqual({ ...typed, BIG: '12345678901234567890', GONE: null });
    const commands = steps.map(({ options }) => builtIns.steps.shell.options.parse(options).command);
    expect(commands).toEqual([['sleep', '1', '1.50'], 'true']);
  });

  test('merges a builder into another, which keeps its own keys', async () => {
    const farm = await farmOf(
      `${WORKERS}builders:\n  a: &a { workers: [fast], steps: [{ command: make }] }\n  b: { <<: *a, workers: [other] }`,
    );
    expect(farm.builders.get('b')).toMatchObject({ workers: ['other'], steps: farm.builders.get('a').steps });
  });

  test('names steps by their type, and numbers repeated names', async () => {
    const farm = await farmOf(
      withBuilder('steps: [{ command: a }, { type: test }, { command: b }, { name: shell, command: c }]'),
    );
    const names = farm.builders.get('a').steps.map(({ name }) => name);
    expect(names).toEqual(['shell', 'test', 'shell-2', 'shell-3']);
  });

  const text = withBuilder('description: größe €', 'steps:', '  - command: |', '      a', '      b');
  const wide = (content: string) => Buffer.from(content, 'utf16le');
  test.each([
    ['a byte-order mark', Buffer.from(`\uFEFF${text}`)],
    ['CRLF', Buffer.from(text.replaceAll('\n', '\r\n'))],
    ['UTF-16', wide(`\uFEFF${text.replaceAll('\n', '\r\n')}`)],
    ['big-endian UTF-16', wide(`\uFEFF${text}`).swap16()],
    ['UTF-16 and no mark', wide(text)],
  ])('is the same farm when saved with %s', async (_name, bytes) => {
    expect((await loadBytes(bytes)).configuration.farm).toEqual(await farmOf(text));
  });
});

describe('a matrix', () => {
  const matrix = (axes: string, rest = '') =>
    `${WORKERS}builders:\n  ports: { matrix: ${axes}, steps: [{ command: make }]${rest} }\n`;

  test('gives a builder for each combination, and its name stands for them all', async () => {
    const farm = await farmOf(
      `${matrix('{ python: [3.9, 3.10], worker: [fast, other] }')}schedulers: { s: { type: change, builders: ports } }`,
    );
    const names = ['ports-3.9-fast', 'ports-3.9-other', 'ports-3.10-fast', 'ports-3.10-other'];
    expect([...farm.builders.keys()]).toEqual(names);
    expect(farm.schedulers.get('s').builders).toEqual(names);
    expect(farm.builders.get('ports-3.10-other')).toMatchObject({
      group: 'ports',
      workers: ['other'],
      properties: { python: '3.10' },
    });
  });

  test('is refused when two combinations get one name', async () => {
    expect(await errorsOf(matrix('{ worker: fast, cc: [a/b, a b] }'))).toEqual([
      '3:3  builders.ports: the name "ports-fast-a_b" is taken. Rename one.',
    ]);
  });

  test('is refused when its builders would share a folder', async () => {
    const axes = '{ worker: fast, cc: [gcc, clang] }';
    expect(await errorsOf(matrix(axes, ', builddir: x'))).toEqual([
      expect.stringContaining('share the folder'),
    ]);
    expect(await errorsOf(matrix(axes, ', builddir: x-%(cc)s'))).toEqual([]);
  });

  test('is refused beyond its limit', async () => {
    const axis = JSON.stringify([...Array(11).keys()]);
    expect(await errorsOf(matrix(`{ a: ${axis}, b: ${axis}, c: ${axis} }`))).toEqual([
      '3:12  builders.ports.matrix: it gives 1331 builders, and the limit is 1000. Split it.',
    ]);
  });
});

describe('errors', () => {
  test('come all at once, in the order of the file, each with its place and a remedy', async () => {
    const text = `\
workers:
  fast: { type: local, maxBuilds: many }
  slow: { type: shh }
repositories:
  widget: { type: git, pollInterval: soon }
builders:
  full:
    workers: [fats]
    steps:
      - { command: make, haltonfailure: true }
      - { type: checkout, mode: clober }
      - command: echo %(oops
shedulers: {}
`;
    expect(await errorsOf(text)).toEqual([
      '2:35  workers.fast.maxBuilds: expected a whole number from 1 to 1000000.',
      '3:17  workers.slow.type: there is no worker type "shh". Did you mean "ssh"?',
      '5:3  repositories.widget.url: "url" is missing. Add it.',
      '5:38  repositories.widget.pollInterval: expected a duration, such as 90, 90s, 5m or 2h.',
      '8:15  builders.full.workers[0]: there is no worker "fats". Did you mean "fast"?',
      '10:26  builders.full.steps[0].haltonfailure: "haltonfailure" is not an option here. Did you mean "haltOnFailure"?',
      '11:33  builders.full.steps[1].mode: "clober" is not allowed here. Did you mean "clobber"?',
      '12:18  builders.full.steps[2].command: "%(oops" is no placeholder. Write %(name)s for a property, or %%( for "%(".',
      '13:1  shedulers: "shedulers" is not a section. Did you mean "schedulers"?',
    ]);
  });

  test('point at where an anchored or merged value was written, once', async () => {
    const text = `${WORKERS}\
x-base: &base
  workers: [fats]
  steps: &steps
    - { command: make, timeout: never }
builders:
  a: *base
  b: { <<: [*base], priority: high }
  c: { workers: [fast], steps: *steps }
`;
    const places = (await errorsOf(text)).map((error) => error.split(' ')[0]);
    expect(places).toEqual(['3:13', '5:33', '8:31']);
  });

  test.each([
    ['a tab', 'workers:\n\there: { type: local }\n', /^2:1 {2}a tab is used for indentation/],
    ['a tab before a step', withBuilder('steps:\n\t- type: test', '  - name: a'), /^6:1 {2}a tab/],
    ['a code fence', `\`\`\`yaml\n# mine\n${WORKERS}\`\`\`\n`, /^1:1 .*cannot begin with "`"/],
    ['a no-break space', withBuilder('steps:', '  - type:\u00A0test'), /^6:9 .*"type:<U\+00A0>test"/],
    ['a repeated key', 'project:\n  name: a\n  name: b\n', /^3:3 {2}the key "name" is repeated/],
    ['a reserved name', 'locks:\n  __proto__: {}\n', /^2:3 {2}the name "__proto__" is reserved/],
    ['a reserved property', 'properties: { __proto__: a }\n', /^1:15 {2}the name "__proto__" is reserved/],
    ['a second document', 'project: {}\n---\nweb: {}\n', /^2:1 {2}a second document/],
    ['an unknown alias', 'project: *nowhere\n', /^1:10 .*nowhere/],
    ['a list for a file', '- a\n', /^1:1 {2}expected sections/],
    [
      'a list for a section',
      'workers: [a]\n',
      /^1:10 {2}workers: expected a mapping of names, but found a list/,
    ],
    ['a bad address', 'web: { listen: here }\n', /^1:16 {2}web.listen: expected HOST:PORT/],
    ['a name that is a path', 'locks: { ../up: {} }\n', /^1:10 .*a name has up to 100/],
    ['a colon in a command', withBuilder('steps:', '  - command: echo a: b'), /^6:18 .*Quote it/],
    ['a step that is a list', withBuilder('steps: [[make]]'), /^5:13 .*expected a mapping of the step's/],
    ['no steps', withBuilder(), /^3:3 .*"steps" is missing/],
    ['no command', withBuilder('steps: [{ name: a }]'), /^5:13 .*"command" is missing/],
    ['no repository', withBuilder('steps: [{ type: checkout }]'), /^5:21 .*Add one under "repositories"/],
    [
      'a folder outside',
      withBuilder('builddir: ../up', 'steps: [{ command: a }]'),
      /^5:15 .*inside the worker's/,
    ],
    [
      'a step that holds itself',
      withBuilder('steps: &s [{ command: *s }]'),
      /^5:27 .*is inside its own anchor/,
    ],
    ['a command that begins with "!"', withBuilder('steps:', '  - command: ! grep a'), /^6:18 .*Quote/],
    ['a glob that begins with "!"', 'properties:\n  skip: !docs/**\n', /^2:9 .*Quote/],
  ])('name %s', async (_name, text, expected) => {
    expect(await errorsOf(text)).toEqual([expect.stringMatching(expected)]);
  });

  test('never show the password in a URL', async () => {
    const url = 'https://ci:hunter2@example.org/widget.git';
    const text = `repositories:\n  a: ${url}\n  b: { type: git, url: "${url}", poll: 1 }\n`;
    const { errors } = await loadText('farm.yaml', text, builtIns);
    expect(JSON.stringify(errors)).not.toContain('hunter2');
    expect(errors[1].excerpt.slice(errors[1].column - 1)).toBe('poll: 1 }');
  });

  test('name the first character of a file in a legacy code page', async () => {
    const { errors } = await loadBytes(Buffer.from('project:\n  name: größe\n', 'latin1'));
    expect(errors).toMatchObject([{ line: 2, column: 11, message: expect.stringContaining('UTF-8') }]);
  });

  test('name the limit on the size of the file', async () => {
    const { errors } = await loadBytes(Buffer.alloc(2 * 1024 * 1024 + 1, '#'));
    expect(errors).toMatchObject([{ message: expect.stringContaining('2 MiB') }]);
  });
});
