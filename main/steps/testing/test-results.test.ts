import { expect, onTestFinished, test } from 'vitest';
import { BuildHarness } from '../../builds/build-harness.fixture.ts';
import { TestLogParser } from '../../parsers/log-formats.ts';
import { summarize } from '../../parsers/parsing.fixture.ts';

const PASSING = '<testsuite name="sums"><testcase name="adds"/></testsuite>';
const WITH_TAP = `printf '1..1\\nok 1 - adds\\n'`;

const builders = {
  orange: [
    {
      type: 'test',
      command: 'echo PASS: a; echo FAIL: b; exit 2',
      format: 'automake',
      flunkOnFailure: false,
    },
  ],
  blank: [{ type: 'test', command: `echo 1..2; echo ok 1; yes '' | head -n 1000000; echo ok 2` }],
  unplanned: [{ type: 'test', command: 'echo ok 1; echo not ok 2' }],
  both: [{ type: 'test', command: `${WITH_TAP}; echo '${PASSING}' >a.xml`, reports: ['./*.xml', 'a.xml'] }],
  missing: [{ type: 'test', command: WITH_TAP, reports: 'junit.xml' }],
  cut: [{ type: 'test', command: `echo '${PASSING.slice(0, -5)}' >junit.xml`, reports: 'junit.xml' }],
  logs: [
    {
      type: 'test',
      command: 'echo a.c:4:F:core:carries:0: no >sums.log; echo make check-TESTS; echo FAIL: sums',
    },
  ],
  live: [{ type: 'test', command: 'echo make check-TESTS; echo PASS: a; echo FAIL: b; sleep 600' }],
  moody: [
    {
      type: 'test',
      command: 'test -e tried || printf "not "; touch tried; printf "ok 1 - moody\\nok 2 - steady\\n1..2\\n"',
      retry: 1,
    },
  ],
  compiles: [
    { type: 'compile', command: 'echo a.c:2:7: warning: unused >&2; echo b.c:1: warning: odd >&2' },
    {
      type: 'compile',
      command: 'echo DEPRECATED call; echo a.c:1: warning: no',
      warningPattern: '(?i).*deprecated',
    },
    { type: 'compile', command: 'echo a.c:9:1: error: wrong; exit 1' },
  ],
  lints: [
    { type: 'pyflakes', command: `echo "a.py:2:1: 'os' imported but unused"; exit 1` },
    { type: 'pyflakes', command: 'exit 1' },
    { type: 'epydoc', command: 'echo Warning: no docstring' },
    { type: 'trial', useTestCaseNames: true },
  ],
};

const farm = await BuildHarness.forFile();

const entries = Object.entries(builders).map(([name, steps]) => [name, { workers: 'here', steps }]);
await farm.start(
  JSON.stringify({ workers: { here: { type: 'local' } }, builders: Object.fromEntries(entries) }),
);

const testsOf = (builder: string) => farm.list(`/builders/${builder}/builds/1/tests`);

test('without flunkOnFailure, failed tests make the build orange', async () => {
  expect(await farm.build('orange')).toMatchObject({
    result: 'warnings',
    steps: [{ tests: { failed: 1, passed: 1 } }],
  });
});

test('a million blank lines are parsed over many turns of the event loop, and hide no test', async () => {
  const { read } = TestLogParser.prototype;
  onTestFinished(() => void (TestLogParser.prototype.read = read));
  const linesByTurn: number[] = [];
  let lines = 0;
  // A spy would keep a record of each call.
  TestLogParser.prototype.read = function (line) {
    if (lines++ === 0) setImmediate(() => (linesByTurn.push(lines), (lines = 0)));
    read.call(this, line);
  };
  expect(await farm.build('blank')).toMatchObject({ result: 'success', steps: [{ text: '2 passed' }] });
  expect(linesByTurn.reduce((sum, count) => sum + count)).toBe(1_000_003);
  expect(Math.max(...linesByTurn)).toBeLessThan(100_000);
});

test('TAP with no plan is called incomplete', async () => {
  expect((await farm.build('unplanned')).steps).toMatchObject([
    { result: 'failure', text: '1 failed, 1 passed; incomplete: the TAP has no plan' },
  ]);
});

test('a test that is in the log and in a report counts once', async () => {
  expect(await farm.build('both')).toMatchObject({ result: 'success', steps: [{ text: '1 passed' }] });
  expect(summarize(await testsOf('both'))).toEqual(['passed sums: adds']);
});

test.each([
  ['missing', 'the report junit.xml is missing'],
  ['cut', 'the report junit.xml is cut short'],
])('a report that is %s is said to be so', async (builder, reason) => {
  const build = await farm.build(builder);
  expect(build).toMatchObject({ result: 'warnings', steps: [{ text: `1 passed; incomplete: ${reason}` }] });
  expect(await farm.rows(build, 'test')).toContain(`  ${reason}`);
});

test("Check's cases are read from Automake's log files", async () => {
  await farm.build('logs');
  expect(summarize(await testsOf('logs'))).toEqual(['failed sums: carries']);
});

test('counts show while the step runs, and survive a restart and a stop', async () => {
  const isCounted = ({ steps }) => steps[0].text === '1 failed, 1 passed';
  await farm.force('live');
  await farm.buildWhen('live', 1, isCounted);
  await farm.restart();
  await farm.buildWhen('live', 1, isCounted);
  await farm.client.post('/builders/live/builds/1/stop');
  await farm.buildWhen('live', 1);
  expect(summarize(await testsOf('live'))).toEqual(['failed : b', 'passed : a']);
});

test('a test that passes only when its step is tried again is flaky', async () => {
  expect(await farm.build('moody')).toMatchObject({ result: 'success' });
  const tests = await testsOf('moody');
  expect(Object.fromEntries(tests.map(({ name, flaky }) => [name, flaky]))).toEqual({
    moody: true,
    steady: false,
  });
});

test('warnings add up over compile steps, and have a log and a place', async () => {
  const build = await farm.build('compiles');
  expect(build).toMatchObject({
    properties: { 'warnings-count': 3 },
    steps: [
      { result: 'warnings', text: '2 warnings' },
      { result: 'warnings', text: '1 warning' },
      { result: 'failure', text: expect.stringMatching(/^1 error; /) },
    ],
  });
  expect(await farm.text(build, 'compile-2', 'warnings')).toBe('DEPRECATED call\n');
  expect((await farm.list('/builders/compiles/builds/1/diagnostics')).slice(0, 2)).toMatchObject([
    { severity: 'error', file: 'a.c', line: 9, column: 1, message: 'wrong' },
    { severity: 'warning', file: 'a.c', line: 2, column: 7, message: 'unused' },
  ]);
});

test("a linter's complaints are warnings, but its own failure is not, and trial skips a build with no changes", async () => {
  expect(await farm.build('lints')).toMatchObject({
    properties: { 'epydoc-warnings': 1 },
    steps: [
      { result: 'warnings', text: 'unused=1' },
      { result: 'failure' },
      { result: 'warnings', text: 'warnings=1' },
      { result: 'skipped' },
    ],
  });
});
