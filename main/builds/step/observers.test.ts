import { describe, expect, test } from 'vitest';
import { advanceRows } from '../../store/logs/rows.ts';
import { Observers } from './observers.ts';

/** Feeds each write as one block, or each of its bytes as one, and gives "row stream text" for each line. */
async function observe(writes, byteByByte, options?) {
  const lines: string[] = [];
  const observers = new Observers(() => undefined);
  observers.add(({ row, stream, text }) => lines.push(`${row} ${stream} ${text}`), options);
  const cursor = { rows: 0, open: null, length: 0, frame: 0, active: {}, partial: '' };
  for (const [stream, text] of writes) {
    const whole = Buffer.from(text);
    for (const bytes of byteByByte ? [...whole].map((byte) => Buffer.of(byte)) : [whole]) {
      const chunk = { stream, time: 0, bytes };
      await observers.feed('stdio', { cursor: { ...cursor }, chunks: [chunk] });
      advanceRows(cursor, chunk);
    }
  }
  await observers.endLines();
  return lines;
}

describe.each([false, true])('byte by byte: %s', (byteByByte) => {
  test.each([
    [
      'empty lines and a last one with no end',
      [['stdout', 'a\n\nü']],
      ['0 stdout a', '1 stdout ', '2 stdout ü'],
    ],
    ['line ends of Windows', [['stdout', 'a\r\nb\r\n']], ['0 stdout a', '1 stdout b']],
    ['escapes and redrawn frames', [['stdout', '1%\r\u001b[32mok\u001b[0m\n']], ['0 stdout ok']],
    [
      'headers, which are rows but not lines',
      [
        ['header', '$ make\n'],
        ['stdout', 'a\n'],
      ],
      ['1 stdout a'],
    ],
    [
      'a line that the other stream interrupts',
      [
        ['stdout', 'test a ... '],
        ['stderr', 'noise\n'],
        ['stdout', 'ok\n'],
      ],
      ['1 stderr noise', '0 stdout test a ... ok'],
    ],
    [
      'a line of several rows',
      [['stdout', `${'x'.repeat(5000)}\nb\n`]],
      [`0 stdout ${'x'.repeat(5000)}`, '2 stdout b'],
    ],
  ])('%s', async (_case, writes, lines) => {
    expect(await observe(writes, byteByByte)).toEqual(lines);
  });

  test('a line is cut at the maximum length, and the next is whole', async () => {
    expect(await observe([['stdout', 'abcdef\ngh\n']], byteByByte, { maxLength: 4 })).toEqual([
      '0 stdout abcd',
      '1 stdout gh',
    ]);
  });

  test('an observer of another log hears nothing', async () => {
    expect(await observe([['stdout', 'a\n']], byteByByte, { log: 'other' })).toEqual([]);
  });
});
