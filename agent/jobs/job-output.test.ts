import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { MaskingSink } from '../output/masking-sink.ts';
import type { ForwardedCommand } from '../protocol/forwarded-commands.ts';
import { patternsFor } from '../protocol/masking/policy.ts';
import { unpackBlock } from '../protocol/output-block.ts';
import { JobOutput } from './job-output.ts';

function open({ isDebugging = false } = {}) {
  const logged: Buffer[] = [];
  const forwarded: Buffer[] = [];
  const patterns = patternsFor(['granted']);
  const sink = new MaskingSink(patterns, { write: (_, bytes) => logged.push(bytes), end: () => undefined });
  const output = new JobOutput({
    job: { masks: new Set(), hasUnmaskedValue: false, adopt: () => undefined },
    exchange: { job: 'job.1', workspace: '/', isDebugging, files: [], secrets: { TOKEN: 'granted' } },
    container: undefined,
    patterns,
    log: sink,
    flushLog: () => undefined,
    onForwarded: (block) => forwarded.push(...unpackBlock(block).map(({ bytes }) => bytes)),
  });
  const log = (): string => Buffer.concat(logged).toString();
  function end(): { log: string; commands: ForwardedCommand[] } {
    output.end();
    sink.end();
    const lines = Buffer.concat(forwarded).toString().split('\n').filter(Boolean);
    return { log: log(), commands: lines.map((line) => JSON.parse(line)) };
  }
  return { output, log, end };
}

function read(text: string, { size = Infinity, isDebugging = false } = {}) {
  const { output, end } = open({ isDebugging });
  const bytes = Buffer.from(text);
  for (let at = 0; at < bytes.length; at += size) output.write('stdout', bytes.subarray(at, at + size));
  return end();
}

test.each([
  ['a mask applies from its line on', 'a tomato\n::add-mask::tomato\na tomato\n', 'a tomato\na ***\n'],
  ['a mask may be indented, in any case', '  ::ADD-MASK:: tomato \r\ntomatoes\n', '***es\n'],
  ['a mask may follow a progress bar', '50%\r::add-mask::tomato\ntomato\n', '50%\r***\n'],
  ['each line of a mask is masked', '::add-mask::ab%0Acd\ncd, ab\n', '***, ***\n'],
  ['a mask that was not escaped is masked too', '::add-mask::50%25x\n50%25x 50%x\n', '*** ***\n'],
  ['a mask is masked in its encodings', '::add-mask::tomato\ndG9tYXRv\n', '***\n'],
  ['a short mask spoils no marker', '::add-mask::r\n::error file=r.c::grr\n', '##[error ***.c] g******\n'],
  ['an escape does not hide a mask', '::add-mask::5%x\n::warning::is 5%25x\n', '##[warning] is ***\n'],
  ['an empty mask is a warning', '::add-mask:: \n', '##[warning] An empty value cannot be masked.\n'],
  ['a group leaves markers', '::group::Café\nx\n::endgroup::', '##[group] Café\nx\n##[endgroup]\n'],
  ['the old form is a command too', '##[group]A%3BB\n', '##[group] A;B\n'],
  [
    'an annotation has its place, title and lines',
    '::notice title=A%2C b%3A,file=[id].ts,line=3,col=5::one%0Atwo%250A\n',
    '##[notice [id].ts:3:5] A, b:: one\n##[more] two%0A\n',
  ],
  ['a column needs a line', '::error file=a.c,col=5,line=x::no\n', '##[error a.c] no\n'],
  ['debug messages are dropped', '::debug::x\ny\n', 'y\n'],
  ['other colons stay', 'std::cout\n:: x ::\n::constructor::\n:\n##\n a ::group::b\n::', undefined],
  [
    'stopped commands are text, and cannot pass for markers',
    '::stop-commands::end\n::group::a\n##[error] b\n::end::\n::group::c\n',
    '::stop-commands::end\n::group::a\n##[\\error] b\n::end::\n##[group] c\n',
  ],
  ['a long token is masked', '::stop-commands::guess-me\n::guess-me::\n', '::stop-commands::***\n::***::\n'],
  [
    'echo shows silent commands, without their secrets',
    '::echo::on\n::set-output name=a::granted\n::add-mask::tomato\n::echo::off\n::set-output name=b::2\n',
    '::set-output name=a::***\n::add-mask::***\n::echo::off\n',
  ],
])('%s, however the output is split', (_, printed, logged = printed) => {
  for (const size of [Infinity, 1, 2, 7]) expect(read(printed, { size }).log).toBe(logged);
});

test('debug messages show while debugging', () => {
  expect(read('::debug::a%0Ab\n', { isDebugging: true }).log).toBe('##[debug] a\n##[debug] b\n');
});

test("the master gets values as they are, except for the farm's secrets", () => {
  expect(read('::add-mask::tomato\n::save-state name=a::tomato%0Agranted').commands).toEqual([
    { name: 'add-mask', value: 'tomato' },
    { name: 'save-state', key: 'a', value: 'tomato\n\0TOKEN\0' },
  ]);
});

test('a value that is read from stderr a turn before its mask is read from stdout is masked', async () => {
  const { output, end } = open();
  output.write('stderr', Buffer.from('tomato\n'));
  await nextTurn();
  output.write('stdout', Buffer.from('::add-mask::tomato\n'));
  expect(end().log).toBe('***\n');
});

test('a line that cannot be a command does not wait for its end', async () => {
  const { output, log } = open();
  output.write('stdout', Buffer.from('working...'));
  await nextTurn();
  await nextTurn();
  expect(log()).toBe('working...');
});

test.each(
  [
    ['::echo::maybe', /"on" or "off"/],
    ['::set-output::x', /has no name/],
    ['::stop-commands::group', /cannot guess/],
    ['::add-matcher::no-such.json', /no file "no-such.json"/],
    [`::set-output name=a::${'x'.repeat(1_200_000)}`, /limit of 1 MiB/],
  ].map(([line, reason]) => ({ line: String(line), reason })),
)('a wrong command fails its step: $reason', ({ line, reason }) => {
  const { log, commands } = read(`${line}\nafter\n`, { size: 65_536 });
  expect(log).toMatch(/^##\[error\] The command .{1,200}\nafter\n$/);
  expect(commands).toEqual([{ name: 'fail', message: expect.stringMatching(reason) }]);
});

test('past the limit of masks, the step fails and shows nothing more', () => {
  const masks = Array.from({ length: 1002 }, (_, index) => `::add-mask::value-${index}-end\n`);
  const { log, commands } = read(`${masks.join('')}value-1001-end\n`);
  expect(log).toMatch(/^##\[error\] A job can mask at most 1,000 values[^\n]*\n$/);
  expect(commands.at(-1)?.name).toBe('fail');
});
