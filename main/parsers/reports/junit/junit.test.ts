import { expect, test } from 'vitest';
import { inChunks, parseReport } from '../../parsing.fixture.ts';
import { readReport } from '../read-report.ts';

const suite = (content: string) => `<testsuite name="sums">${content}</testsuite>`;

test('cases are found at any depth, whatever the totals say', async () => {
  const { summary, error } = await parseReport(`<testsuite name="all" tests="99" failures="0">
    <testcase name="first"/>
    <testsuite name="inner"><testsuite><testcase name="deep"><error/></testcase></testsuite></testsuite>
    <testcase classname="Sums" name="off" status="disabled"/>
    <testcase classname="same" name="same" result="skipped"/>
  </testsuite>`);
  expect(summary).toEqual([
    'failed inner: deep',
    'passed all: first',
    'skipped Sums: off',
    'skipped all: same',
  ]);
  expect(error).toBeUndefined();
});

test("Surefire's reruns are attempts of one test", async () => {
  const { tests } = await parseReport(
    suite(`<testcase name="carries" time="1,234.5">
      <failure message="expected:&lt;11&gt;"><![CDATA[first <try>]]></failure>
      <rerunFailure message="again"><stackTrace>second try</stackTrace></rerunFailure>
    </testcase>
    <testcase name="settles" time="0,25">
      <flakyFailure message="too early"><stackTrace>at settles</stackTrace><system-out>hm</system-out></flakyFailure>
    </testcase>`),
  );
  expect(tests).toMatchObject([
    {
      status: 'failed',
      flaky: false,
      message: 'expected:<11>',
      output: 'first <try>\nsecond try',
      durationMs: 1_234_500,
    },
    { status: 'passed', flaky: true, message: 'too early', output: 'at settles\nhm', durationMs: 250 },
  ]);
});

test.each([
  '<testcase name="a"><failure message=""/><system-out>no widget\nat all</system-out></testcase>',
  '<testcase name="a"><skipped message="later"/><failure>\n  no widget\nat all</failure></testcase>',
  '<testcase name="a"><error/></testcase><system-out>no widget</system-out>',
  '<error message="no widget"/>',
  '<testcase name="a"><failure message="&#27;[31mno\u0000 widget\u001b[0m"/></testcase>',
])('the failure in %j is explained', async (content) => {
  expect((await parseReport(suite(content))).tests).toMatchObject([
    { status: 'failed', message: 'no widget' },
  ]);
});

test('a test that is still to do is skipped, even with the failure that Node writes for it', async () => {
  const content =
    '<testcase name="a"><skipped type="todo" message="true"/><failure message="no"/></testcase>';
  expect((await parseReport(suite(content))).summary).toEqual(['skipped sums: a']);
});

const named = (encoding: string, name = 'größe é') =>
  `<?xml version="1.0"${encoding && ` encoding="${encoding}"`}?>${' '.repeat(300)}${suite(`<testcase name="${name}"/>`)}`;

test.each([
  ['UTF-8', Buffer.from(named('UTF-8'))],
  ['UTF-8 with a mark', Buffer.from(`\uFEFF${named('ISO-8859-1')}`)],
  ['UTF-16', Buffer.from(`\uFEFF${named('UTF-8')}`, 'utf16le')],
  ['big-endian UTF-16 with no mark', Buffer.from(named('UTF-16'), 'utf16le').swap16()],
  ['UTF-8 that claims to be UTF-16', Buffer.from(named('utf-16'))],
  ['declared Latin-1', Buffer.from(named('ISO-8859-1'), 'latin1')],
  ['undeclared Latin-1', Buffer.from(named(''), 'latin1')],
  ['UTF-8 with a stray byte', Buffer.from(named('', 'gr\xc3\xb6\xc3\x9fe \xe9'), 'latin1')],
  ['declared Mac Roman', Buffer.from(named('macintosh', 'gr\x9a\xa7e \x8e'), 'latin1')],
])('a report in %s gives the same name, whole or byte by byte', async (_encoding, bytes) => {
  for (const size of [Infinity, 1])
    expect(await parseReport(bytes, size)).toMatchObject({
      summary: ['passed sums: größe é'],
      error: undefined,
    });
});

test('a report that is cut short anywhere is said to be so', async () => {
  const whole = suite(
    '<testcase name="a"/><testcase name="b"><failure>no &amp; <![CDATA[no]]></failure></testcase>',
  );
  for (let length = 0; length < whole.length; length++) {
    const { error, summary } = await parseReport(whole.slice(0, length));
    expect(error).toBeDefined();
    expect(summary).not.toContain('passed sums: b');
  }
  expect(await parseReport(whole.slice(0, -30))).toMatchObject({
    summary: ['failed sums: b', 'passed sums: a'],
    error: 'is cut short',
  });
});

test.each([
  ['', 'is empty'],
  ['<html><body/></html>', 'is not a test report in a known format'],
  ['{"tests": 3}', 'is not a test report in a known format'],
  [suite('<testcase name="a"></testsuite>'), expect.stringMatching(/^is not well-formed XML, at 1:\d+/)],
  [
    suite('<system-out>a & b</system-out><testcase name="a;"/>'),
    expect.stringMatching(/^is not well-formed/),
  ],
  [suite('<a>'.repeat(100)), 'nests elements deeper than the limit of 100'],
  [`${suite('')}\n<testsuite name="sec`, 'is cut short'],
])('%j is refused', async (content, error) => {
  expect((await parseReport(content)).error).toEqual(error);
});

test('entities are not expanded, and reports may follow each other in one file', async () => {
  const report = `<?xml version="1.0"?><!DOCTYPE x [<!ENTITY big "large">]>${suite('<testcase name="&big;"/>')}`;
  expect(await parseReport(`\n${report}\n${report}`)).toMatchObject({
    summary: ['passed sums: &big;', 'passed sums: &big;'],
    error: undefined,
  });
});

test('100,000 tests are read a few at a time', async () => {
  let total = 0;
  let inThisTurn = 0;
  let most = 0;
  await readReport(
    inChunks(suite('<testcase classname="Sums" name="adds" time="0.1"/>'.repeat(100_000))),
    () => {
      if (inThisTurn++ === 0) setImmediate(() => (inThisTurn = 0));
      most = Math.max(most, inThisTurn);
      total += 1;
    },
  );
  expect(total).toBe(100_000);
  expect(most).toBeLessThan(1000);
});

test('of a long text or attribute the beginning is kept, and the next case is whole', async () => {
  const long = `start ${'a&lt;'.repeat(100_000)}`;
  const { tests, error } = await parseReport(
    suite(`<testcase name="a"><failure message="${long}">${long}</failure></testcase><testcase name="b"/>`),
  );
  const kept = `start ${'a<'.repeat(100_000)}`.slice(0, 64 * 1024);
  expect(error).toBeUndefined();
  expect(tests.map(({ name }) => name)).toEqual(['a', 'b']);
  expect(tests[0].output).toBe(kept);
  expect(tests[0].message.startsWith(kept)).toBe(true);
  expect(tests[0].message.length).toBeLessThan(3 * kept.length);
});

test('an element with too many attributes ends the report, and the limit is named', async () => {
  const attributes = Array.from({ length: 1001 }, (_, at) => `a${at}=""`).join(' ');
  const { summary, error } = await parseReport(suite(`<testcase name="a"/><testcase ${attributes}/>`));
  expect(summary).toEqual(['passed sums: a']);
  expect(error).toBe('has an element with more than the limit of 1000 attributes');
});
