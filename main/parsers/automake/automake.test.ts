import { expect, test } from 'vitest';
import { inChunks, parseLog, summarize } from '../parsing.fixture.ts';
import { ProgramLogs } from './program-logs.ts';

const SUMS_LOG = `Running suite(s): Sums
33%: Checks: 3, Failures: 1, Errors: 1
sums.c:3:P:core:adds:0: Passed
sums.c:4:F:core:carries:0: Assertion '9 + 1 == 11' failed: 9 + 1 == 10, 11 == 11
sums.c:5:E:core:crashes:0: (after this point) Received signal 11 (Segmentation fault)
FAIL sums (exit status: 1)
`;

const RESULTS = `FAIL: sums
PASS: smoke.sh
SKIP: skipped.sh
ERROR: hard.sh
============================================================================
Testsuite summary for widget 1.0
============================================================================
# TOTAL: 4
# PASS:  1
# FAIL:  1`;
const PROGRAMS = ['failed : hard.sh', 'failed : sums', 'passed : smoke.sh', 'skipped : skipped.sh'];

const logsOf = (files: Record<string, string>) =>
  new ProgramLogs(Object.entries(files).map(([path, text]) => ({ path, read: () => inChunks(text, 7) })));
const program = (name: string, status = 'failed', directory = '') => ({
  suite: '',
  name,
  status,
  directory,
  row: 9,
});

test("Check's cases in the log are nested under the program whose result follows them", () => {
  const { summary, named } = parseLog(`make  check-TESTS
Running suite(s): Button
check-button.c:144:P:label:test_label_regular: Passed
check-button.c:150:F:label:test_label_empty: label is: NULL
FAIL: button
Running suite(s): Entry
check-entry.c:12:P:text:test_text: Passed
PASS: entry
cannot open display
FAIL: window`);
  expect(summary).toEqual([
    'failed : window',
    'failed button: test_label_empty',
    'passed button: test_label_regular',
    'passed entry: test_text',
  ]);
  expect(named('test_label_empty')).toMatchObject({ message: 'label is: NULL', row: 3 });
  expect(named('window')).toMatchObject({ output: 'cannot open display', row: 9 });
});

test('a program that fails after its cases pass is listed too', () => {
  expect(parseLog('a.c:1:P:core:adds:2: Passed\nFAIL: a').summary).toEqual([
    'failed : a',
    'passed a: adds[2]',
  ]);
});

test('a Check program that is run by itself gives its cases', () => {
  expect(parseLog(SUMS_LOG).summary).toEqual([
    'failed Sums: carries',
    'failed Sums: crashes',
    'passed Sums: adds',
  ]);
});

test("today's Automake is recognised even if make is silent", () => {
  expect(parseLog(`make  check-TESTS\n${RESULTS}`).summary).toEqual(PROGRAMS);
  expect(parseLog(RESULTS).summary).toEqual(PROGRAMS);
});

test('the logs that VERBOSE=1 prints again count for nothing', () => {
  const again = `.. contents:: :depth: 2\n\nFAIL: sums\n==========\n1..1\nnot ok 1\n${SUMS_LOG}`;
  const log = `make  check-TESTS\nFAIL: sums\n${again}Testsuite summary for widget 1.0`;
  expect(parseLog(log).summary).toEqual(['failed : sums']);
});

test('what a program prints under the serial harness is not a test', () => {
  const log = 'make  check-TESTS\nERROR: expected\n1..1\nok 1\nPASS: a.t\n1 test passed';
  expect(parseLog(log).summary).toEqual(['passed : a.t']);
});

test("the TAP driver's results are nested, and expected failures are skipped", () => {
  const log =
    'PASS: a.test 1 - adds\nSKIP: a.test 2 # SKIP later\nXFAIL: b\nXPASS: c\nERROR: a.test - missing test plan';
  const { summary, named } = parseLog(log, 'automake');
  expect(summary).toEqual([
    'failed : a.test',
    'failed : c',
    'passed a.test: adds',
    'skipped : b',
    'skipped a.test: test 2',
  ]);
  expect(named('a.test')?.message).toBe('missing test plan');
});

test("a program's cases, or else its output, are read from its log file", async () => {
  const logs = logsOf({
    'tests/sums.log': SUMS_LOG,
    'broken.log': 'no widget\nFAIL broken.test (exit status: 3)\n',
  });
  const cases = [...(await logs.testsOf(program('sums')))];
  expect(summarize(cases)).toEqual(['failed sums: carries', 'failed sums: crashes', 'passed sums: adds']);
  expect(cases[1]).toMatchObject({ row: 9, output: expect.stringContaining('sums.c:4: Assertion') });
  expect([...(await logs.testsOf(program('broken.test')))]).toMatchObject([
    { message: 'exit status: 3', output: 'no widget' },
  ]);
});

test('programs of one name get the log of their own folder, or none', async () => {
  const files = { 'a/unit.log': 'in a', 'b/unit.log': 'in b', 'unit.log': 'on top' };
  expect([...(await logsOf(files).testsOf(program('unit', 'failed', '/src/b')))]).toMatchObject([
    { output: 'in b' },
  ]);
  expect(
    [...(await logsOf({ 'a/x.log': 'a', 'b/x.log': 'b' }).testsOf(program('x')))][0].output,
  ).toBeUndefined();
});
