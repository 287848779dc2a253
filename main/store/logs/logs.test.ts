import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { packBlock, type Stream } from '../../../agent/protocol/output-block.ts';
import { Database } from '../database/database.ts';
import { Logs } from './logs.ts';
import { readRows } from './read-rows.ts';
import { findTail, readText } from './read-text.ts';
import { errorSearch, type Search, searchLog, textSearch } from './search.ts';

type Write = string | Buffer | [Stream, string];

const ESC = '\u001b';

/** A log of these writes, in blocks of at most `size` bytes. */
function logOf(writes: Write[], size: number) {
  const database = new Database(':memory:');
  onTestFinished(() => database.close());
  // A log needs no build around it.
  database.run('PRAGMA foreign_keys = OFF');
  const logs = new Logs(database, () => undefined);
  for (const write of writes) {
    const [stream, content] = Array.isArray(write) ? write : ['stdout' as const, write];
    const bytes = Buffer.from(content);
    for (let at = 0; at < bytes.length; at += size)
      logs.append(1, 'stdio', 1, packBlock([{ stream, time: 0, bytes: bytes.subarray(at, at + size) }]));
  }
  const [log] = logs.ofStep(1);
  const text = (position = { afterBlock: 0, skip: 0 }) =>
    Buffer.concat([...readText(logs, log.id, position)]);
  return {
    log,
    text,
    rows: (from: number, count: number) => readRows(logs, log.id, from, count).map((row) => row.text),
    find: (search: Search, from = 0) =>
      [...searchLog(logs, log.id, from, search)].flatMap(({ found }) => found),
    tail(lines: number) {
      const search = findTail(logs, log.id, lines);
      for (let found = search.next(); ; found = search.next())
        if (found.done) return text(found.value).toString();
    },
  };
}

describe.each([
  ['in one write', Infinity],
  ['byte by byte', 1],
])('a log stored %s', (_how, size) => {
  test.each<[string, Write[], string[]]>([
    ['lines, blank and unfinished ones too', ['a\n\nb'], ['a', '', 'b']],
    ['CRLF as a line end', ['a\r\nb\r', '\n'], ['a', 'b']],
    ['the last frame of a progress bar', ['1%\r50%\r100%\n'], ['100%']],
    [
      'a split character, and a mark for a bad byte',
      [Buffer.of(0xe2, 0x82), Buffer.of(0xac, 0xff, 10)],
      ['€\uFFFD'],
    ],
    ['each stream on its own row', ['a', ['stderr', 'b\n'], ['header', 'c\n']], ['a', 'b', 'c']],
    ['a long line in rows, with no character cut', ['€'.repeat(1400)], ['€'.repeat(1366), '€'.repeat(34)]],
    ['no empty row after a line of just the limit', [`${'a'.repeat(4096)}\r\nb`], ['a'.repeat(4096), 'b']],
    [
      'a colour until its reset',
      [`${ESC}[31ma\nb\n${ESC}[mc\nd`],
      [`${ESC}[31ma`, `${ESC}[31mb`, `${ESC}[31m${ESC}[mc`, 'd'],
    ],
    [
      'styles that end one at a time',
      [`${ESC}[1;38;5;208m\r.\n${ESC}[22m\r.\n.`],
      [`${ESC}[1;38;5;208m.`, `${ESC}[38;5;208m.`, `${ESC}[38;5;208m.`],
    ],
    ['no colour after a header', [`${ESC}[31ma\n`, ['header', 'h\n'], 'b'], [`${ESC}[31ma`, 'h', 'b']],
  ])('shows %s, from whichever row it is read', (_what, writes, expected) => {
    const { log, rows } = logOf(writes, size);
    expect(log.rows).toBe(expected.length);
    expect(rows(0, 100)).toEqual(expected);
    expect(expected.flatMap((_row, index) => rows(index, 1))).toEqual(expected);
    expect(rows(expected.length, 100)).toEqual([]);
  });

  test('shows a colour that was set a thousand lines before', () => {
    const { rows } = logOf([`${ESC}[32m${'a\n'.repeat(2000)}${ESC}[m`], size);
    expect(rows(1000, 1)).toEqual([`${ESC}[32ma`]);
  });

  test('gives back the exact bytes, without headers', () => {
    const odd = Buffer.of(0, 0xff, 13, 27, 10);
    const { log, text } = logOf([['header', '$ make\n'], odd, ['stderr', 'e']], size);
    expect(text()).toEqual(Buffer.concat([odd, Buffer.from('e')]));
    expect(log.bytes).toBe(6);
  });

  test.each([
    ['a\nb\nc\n', 2, 'b\nc\n'],
    ['a\nb\nc', 1, 'c'],
    ['a\n\n', 1, '\n'],
    ['a\nb\n', 9, 'a\nb\n'],
    ['a\n', 0, ''],
  ])('gives of %j the last %i lines', (output, lines, expected) => {
    expect(logOf([output, ['header', 'exit code 0\n']], size).tail(lines)).toBe(expected);
  });
});

describe.each([Infinity, 7, 1])('a search of a log in blocks of %d bytes', (size) => {
  test.each<[string, Write[], string, number[]]>([
    ['finds each row once, in any case', ['Größe größe\nno\nGRÖßE'], 'größe', [0, 2]],
    ['sees through escapes', [`a\n${ESC}[31mer${ESC}[1mror${ESC}[m\n`], 'error', [1]],
    ['does not look inside escapes', [`${ESC}[31mred\n31m\n`], '31m', [1]],
    ['takes the text literally', ['a.c\nabc\n[a.c\n'], '[a.c', [2]],
    ['ignores what a progress bar has drawn over', ['50%\r100%\n50%\r\n'], '50%', [1]],
    ['does not join lines', ['ab\ncd\n'], 'bc', []],
    ['covers every stream', [['header', 'x\n'], 'y\n', ['stderr', 'x']], 'x', [0, 2]],
    ['finds text where a long line is broken into rows', [`${'.'.repeat(4093)}needle..\n`], 'needle', [1]],
  ])('%s', (_what, writes, text, rows) => {
    expect(logOf(writes, size).find(textSearch(text))).toEqual(rows);
  });

  test('goes on from any row', () => {
    const { find } = logOf(['hit\nmiss\nhit\nhit'], size);
    expect([1, 2, 3, 4].map((from) => find(textSearch('hit'), from))).toEqual([[2, 3], [2, 3], [3], []]);
  });
});

test.each([
  ['a.c:1:2: error: x', true],
  ['error[E0308]: mismatched types', true],
  ['a.ts(1,2): error TS2304: x', true],
  ['ValueError: bad', true],
  ['--- FAIL: TestX (0.00s)', true],
  ['not ok 2 - parses', true],
  ['make[1]: *** [all] Error 2', true],
  ['cc -Werror -c error.c', false],
  ['0 errors, 0 failed', false],
  ['# FAIL:  0', false],
  ['use std::error::Error;', false],
])('whether "%s" looks like an error is %s', (line, isError) => {
  expect(logOf([`before\n${line}\nafter\n`], Infinity).find(errorSearch)).toEqual(isError ? [1] : []);
});

test('the rows and bytes of any output depend neither on its blocks nor on where the reading begins', () => {
  const text = [
    'a',
    '€',
    '\n',
    '\r',
    '\r\n',
    ESC,
    '[',
    '31',
    ';',
    'm',
    `${ESC}[1m`,
    `${ESC}[m`,
    'x'.repeat(2047),
  ];
  const piece = fc.constantFrom(...text.map((each) => Buffer.from(each)), Buffer.of(0xff), Buffer.of(0x82));
  const write = fc.tuple(fc.constantFrom('stdout', 'stderr', 'header'), fc.array(piece, { minLength: 1 }));
  fc.assert(
    fc.property(fc.array(write, { minLength: 1 }), fc.integer({ min: 20, max: 300 }), (drawn, size) => {
      const writes = drawn.map(([stream, pieces]) => [stream, Buffer.concat(pieces)]);
      const expected = logOf(writes, Infinity).rows(0, 1000);
      const split = logOf(writes, size);
      expect(split.log.rows).toBe(expected.length);
      expect(expected.flatMap((_row, index) => split.rows(index, 1))).toEqual(expected);
      const output = writes.flatMap(([stream, bytes]) => (stream === 'header' ? [] : [bytes]));
      expect(split.text().equals(Buffer.concat(output))).toBe(true);
    }),
    { numRuns: 60 },
  );
});
