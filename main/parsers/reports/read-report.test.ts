import { deflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { parseReport } from '../parsing.fixture.ts';

const lines = (...events: object[]) => events.map((event) => `${JSON.stringify(event)}\n`).join('');
const measured = (name: string, value: string) =>
  `<NamedMeasurement name="${name}"><Value>${value}</Value></NamedMeasurement>`;
const dartTest = (id: number, name: string) => ({
  type: 'testStart',
  time: 0,
  test: { id, name, suiteID: 0 },
});
const goEvent = (Action: string, Test?: string, Output?: string) => ({
  Action,
  Package: 'Sums',
  Test,
  Output,
});

/** In each, "adds" passes, "carries" fails after half a second, and "divides" is skipped. */
const REPORTS = {
  TRX: `<TestRun xmlns="http://microsoft.com/schemas/VisualStudio/TeamTest/2010"><Results>
    <UnitTestResult testId="1" testName="adds" outcome="Passed"/>
    <UnitTestResult testId="1" testName="all rows" outcome="Failed"><InnerResults>
      <UnitTestResult testId="1" testName="carries" outcome="Failed" duration="00:00:00.5000000">
        <Output><ErrorInfo><Message>error: too big</Message><StackTrace>at Sums</StackTrace></ErrorInfo></Output>
      </UnitTestResult>
    </InnerResults></UnitTestResult>
    <UnitTestResult testId="2" testName="Sums.divides" outcome="NotExecuted"/></Results>
    <TestDefinitions><UnitTest id="1"><TestMethod className="Sums, Widget"/></UnitTest></TestDefinitions>
    <ResultSummary outcome="Failed"/></TestRun>`,
  'NUnit 2': `<test-results><test-suite name="Sums" success="False"><results>
    <test-case name="Sums.adds" executed="True" success="True"/>
    <test-case name="Sums.carries" success="False" time="0,5"><failure><message>error: too big</message></failure></test-case>
    <test-case name="Sums.divides" executed="False"/></results></test-suite></test-results>`,
  'NUnit 3': `<test-run result="Failed"><test-suite name="Sums" result="Failed">
    <test-case fullname="Sums.adds" classname="Sums" result="Passed"/>
    <test-case fullname="Sums.carries" result="Failed" duration="0.5"><failure><message>error: too big</message></failure>
      <assertions><assertion><message>error: too big</message></assertion></assertions></test-case>
    <test-case fullname="Sums.divides" result="Skipped"/></test-suite></test-run>`,
  'xUnit.net': `<assemblies><assembly name="a.dll" failed="1"><errors/><collection>
    <test name="Sums.adds" type="Sums" result="Pass"/>
    <test name="carries" type="Sums" result="Fail" time="0.5"><failure><message>error: too big</message></failure></test>
    <test name="Sums.divides" type="Sums" result="Skip"/></collection></assembly></assemblies>`,
  CTest: `<Site><Testing><TestList><Test>./adds</Test></TestList>
    <Test Status="passed"><Name>adds</Name></Test>
    <Test Status="failed"><Name>carries</Name><Results>${measured('Execution Time', '0.5')}<Measurement>
      <Value encoding="base64" compression="gzip">${deflateSync('start\nerror: too big').toString('base64')}</Value>
    </Measurement></Results></Test>
    <Test Status="notrun"><Name>divides</Name>${measured('Completion Status', 'Disabled')}</Test></Testing></Site>`,
  Jest: JSON.stringify({
    numFailedTests: 1,
    testResults: [
      {
        assertionResults: [
          { ancestorTitles: [], title: 'adds', status: 'passed', failureMessages: [] },
          {
            title: 'carries',
            status: 'failed',
            duration: 500,
            failureMessages: ['error: too big\n    at a.js:1'],
          },
          { title: 'divides', status: 'pending', duration: null },
        ],
        name: 'Sums',
        status: 'failed',
      },
    ],
  }),
  Mocha: JSON.stringify({
    stats: { failures: 1 },
    tests: [{ title: 'adds', fullTitle: 'Sums adds' }],
    pending: [{ title: 'divides', fullTitle: 'Sums divides' }],
    failures: [
      {
        title: 'carries',
        fullTitle: 'Sums carries',
        duration: 500,
        err: { message: '\u001b[31merror\u001b[39m: too big' },
      },
    ],
    passes: [{ title: 'adds', fullTitle: 'Sums adds', err: {} }],
  }),
  RSpec: JSON.stringify({
    examples: [
      { description: 'adds', full_description: 'Sums adds', status: 'passed' },
      {
        description: 'carries',
        full_description: 'Sums carries',
        status: 'failed',
        run_time: 0.5,
        exception: { message: 'error: too big' },
      },
      { description: 'divides', full_description: 'Sums divides', status: 'pending' },
    ],
    summary: { failure_count: 1 },
  }),
  Dart: lines(
    { protocolVersion: '0.1.1', type: 'start' },
    { type: 'suite', suite: { id: 0, path: 'Sums' } },
    ...['loading', 'adds', 'carries', 'divides'].map((name, id) => dartTest(id, name)),
    { type: 'testDone', testID: 0, time: 1, result: 'success', hidden: true },
    { type: 'testDone', testID: 1, time: 1, result: 'success' },
    { type: 'error', testID: 2, error: 'error: too big', stackTrace: '' },
    { type: 'testDone', testID: 2, time: 500, result: 'failure' },
    { type: 'testDone', testID: 3, time: 1, result: 'success', skipped: true },
    { type: 'done', success: false },
  ),
  Go: lines(
    ...['adds', 'carries', 'divides'].map((name) => goEvent('run', name)),
    goEvent('pass', 'adds'),
    goEvent('output', 'carries', 'error: too big\n'),
    { ...goEvent('fail', 'carries'), Elapsed: 0.5 },
    goEvent('skip', 'divides'),
    goEvent('fail'),
  ),
};

test.each(Object.entries(REPORTS))(
  '%s is known by its content, however it is encoded',
  async (format, report) => {
    const suite = format === 'CTest' ? '' : 'Sums';
    const windows = Buffer.from(`\ufeff${report.replaceAll('\n', '\r\n')}`, 'utf16le');
    for (const [content, size] of [[report], [report, 7], [windows], [`> npm test\n\n${report}\nDone.\n`]]) {
      const { summary, tests, error } = await parseReport(content, size);
      expect(summary).toEqual([
        `failed ${suite}: carries`,
        `passed ${suite}: adds`,
        `skipped ${suite}: divides`,
      ]);
      expect(tests.find(({ name }) => name === 'carries')).toMatchObject({
        message: 'error: too big',
        durationMs: 500,
      });
      expect(error).toBeUndefined();
    }
  },
);

test.each(Object.entries(REPORTS))('%s that is cut short anywhere says so', async (_format, report) => {
  for (let length = 0; length < report.trimEnd().length; length += 5)
    expect((await parseReport(report.slice(0, length))).error, `at ${length}`).toBeTruthy();
});

test.each([
  '<testsuite name="sums" errors="1"><testcase name="adds"/></testsuite>',
  '<TestRun><UnitTestResult testName="adds" outcome="Passed"/><ResultSummary outcome="Aborted"/></TestRun>',
  '<test-run><test-suite name="Sums" result="Failed" site="TearDown"><test-case result="Passed"/></test-suite></test-run>',
  '<assembly name="a.dll"><errors><error type="fixture-cleanup"/></errors><test result="Pass"/></assembly>',
  '<assembly name="a.dll" failed="1"><test result="Pass"/></assembly>',
  '<Site><Test Status="notrun"><Name>lacks its program</Name></Test></Site>',
  '{"testResults": [{"assertionResults": [], "name": "a.test.js", "status": "failed"}]}',
  '{"stats": {"failures": 1}, "failures": []}',
  '{"examples": [], "summary": {"failure_count": 0, "errors_outside_of_examples_count": 1}}',
  lines({ protocolVersion: '0.1.1', type: 'start' }, { type: 'done', success: false }),
])('%s tells of a failure that is in no test, which is listed', async (report) => {
  const { tests, error } = await parseReport(report);
  expect(tests.filter(({ status }) => status === 'failed')).toHaveLength(1);
  expect(error).toBeUndefined();
});

test('totals that count a failed attempt of a test that passed add no failure', async () => {
  const report =
    '<testsuite name="sums" failures="1"><testcase name="a"><flakyFailure/></testcase></testsuite>';
  expect((await parseReport(report)).summary).toEqual(['passed sums: a']);
});

test.each([
  ['{"name": "widget", "examples": [{}]}', 'is not a test report in a known format'],
  ['{"stats": nonsense}', 'is not well-formed JSON'],
  [`{"a": ${'['.repeat(1000)}`, 'nests deeper than the limit of 1000'],
])('JSON that is no report is refused (%#)', async (content, error) => {
  expect((await parseReport(content)).error).toBe(error);
});
