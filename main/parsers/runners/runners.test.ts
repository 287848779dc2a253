import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseLog } from '../parsing.fixture.ts';

// The slow suite runs each real tool. These logs have what a small project does not show.
const LOGS = {
  vitest: `
 RUN  v5.1.2 /work
 ✓ |unit| a.test.js > settles 5ms (retry x1)
 ↓ |unit| a.test.js > sums > divides
2>⎯⎯⎯⎯⎯⎯ Failed Suites 1 ⎯⎯⎯⎯⎯⎯⎯
2> FAIL  b.test.js [ b.test.js ]
2>Error: no module
2>⎯⎯⎯⎯⎯⎯⎯⎯⎯⎯⎯⎯
2>Serialized Error: { code: 1 }
2>⎯⎯⎯⎯⎯⎯⎯⎯⎯[1/4]⎯
2>⎯⎯⎯⎯⎯⎯ Failed Tests 3 ⎯⎯⎯⎯⎯⎯⎯
2> FAIL   unit  a.test.js > one
      Tests  3 failed | 4 passed | 1 skipped | 1 todo (9)
2> FAIL   unit  a.test.js > two
2>AssertionError: shared
2>⎯⎯⎯⎯⎯⎯⎯⎯⎯[2/4]⎯
2> FAIL  a.test.js > soft
2>AssertionError: first
2>⎯⎯⎯⎯⎯⎯⎯⎯⎯[3/4]⎯
2> FAIL  a.test.js > soft
2>AssertionError: second
2>⎯⎯⎯⎯⎯⎯⎯⎯⎯[4/4]⎯
2>npm error code 1`,
  jest: `FAIL a.test.js (5.1 s)
  ● Console

    console.log

  ● sums › carries

    too big

      at a.test.js:3:1

PASS b.test.js
Summary of all failing tests
FAIL a.test.js
  ● sums › carries

    too big

Tests:       1 failed, 1 todo, 30 passed, 32 total`,
  mocha: `  ✔ Linted
  1) top
  sums
    ✔ adds (40ms)
  { printed: true }
    long
      - divides
      2) "before all" hook for "carries"

  1 passing (2s)
  1 pending
  2 failing

  1) top:
     Error: no
  7) not a heading

  2) sums
       long
         "before all" hook for "carries":
     Error: no database
      at a.js:3:1

npm error code 1`,
  pytest: `===== test session starts =====
a.py::test_settles RERUN [ 25%]
a.py::test_settles PASSED [ 25%]
===== FAILURES =====
_____ Sums.test_adds[a - b.c] _____
E   assert 1 == 2
_ _ _ _ _ _
a.py:3: AssertionError
----- Captured stdout call -----
===== test session starts =====
===== FAILURES =====
_____ test_inner _____
--- FAIL: TestInner (0.00s)
FAIL\tinner\t0.1s
===== 1 failed in 0.01s =====
===== short test summary info =====
FAILED a.py::Sums::test_adds[a - b.c] - assert...
!!!!! stopping after 1 failures !!!!!
===== 1 failed, 3 passed, 1 xfailed, 2 warnings, 1 rerun in 61.00s (0:01:01) =====`,
  unittest: `test_adds (tests.Sums) ... noise
ok
${'='.repeat(70)}
FAIL: test_each (tests.Sums.test_each) (i=1)
${'-'.repeat(70)}
AssertionError: 1 != 0
${'='.repeat(70)}
FAIL: test_each (tests.Sums.test_each) (i=2)
${'-'.repeat(70)}
AssertionError: 2 != 0
${'-'.repeat(70)}
Ran 5 tests in 0.1s

FAILED (failures=2, expected failures=1)`,
  go: `FAIL\twidget/bad [build failed]
2># widget/bad [widget/bad.test]
2>bad/a_test.go:3:26: undefined: x
ok  \twidget/good\t(cached)
ok  \twidget/none\t0.1s [no tests to run]
--- FAIL: TestMaps (0.00s)
    --- FAIL: TestMaps/nil (0.00s)
panic: nil map
FAIL\twidget/maps\t0.1s
panic: test timed out after 1s
FAIL\twidget/slow\t1.0s`,
  ctest: `Test project /work
    Start 1: Sums.carries
1/2 Test #1: Sums.carries .....***Failed    0.01 sec
[==========] Running 1 test from 1 test suite.
[ RUN      ] Sums.carries
sums.cc:4: Failure
too big
[  FAILED  ] Sums.carries (0 ms)
    Start 2: settles
2/2 Test #2: settles ..........***Timeout   1.50 sec
    Start 2: settles
    Test #2: settles ..........   Passed    0.50 sec
50% tests passed, 1 tests failed out of 2`,
  googletest: `[==========] Running 3 tests from 1 test suite.
[ RUN      ] Small/Sums.adds/0
no newline[       OK ] Small/Sums.adds/0 (3 ms)
[ RUN      ] Small/Sums.adds/1
sums.cc(4): error: too big
[  FAILED  ] Small/Sums.adds/1, where GetParam() = 5 (0 ms)
[ RUN      ] Sums.crashes
2>Segmentation fault`,
};

test('Vitest: tests share an error or have several, whenever the totals come', () => {
  const { summary, named, unnamed, gaps } = parseLog(LOGS.vitest);
  expect(summary).toEqual([
    'failed : b.test.js',
    'failed a.test.js: soft',
    'failed unit › a.test.js: one',
    'failed unit › a.test.js: two',
    'passed unit › a.test.js: settles',
    'skipped unit › a.test.js › sums: divides',
  ]);
  expect(named('one')?.message).toBe('AssertionError: shared');
  expect(named('soft')?.output).toBe('AssertionError: first\nAssertionError: second');
  expect(named('settles')).toMatchObject({ flaky: true, durationMs: 5, file: 'a.test.js' });
  expect(unnamed).toEqual({ passed: 3, skipped: 1 });
  expect(gaps).toEqual(['a suite of Vitest failed as a whole']);
});

test('Jest: a failure that its summary repeats is listed once', () => {
  expect(parseLog(LOGS.jest)).toMatchObject({
    tests: [{ suite: 'a.test.js › sums', name: 'carries', message: 'too big' }],
    unnamed: { passed: 30, skipped: 1 },
    gaps: [],
  });
});

test('Mocha: marks from before the run, and what tests print, are not taken for tests or suites', () => {
  const { summary, tests, gaps } = parseLog(LOGS.mocha);
  expect(summary).toEqual([
    'failed : top',
    'failed sums › long: "before all" hook for "carries"',
    'passed sums: adds',
    'skipped sums › long: divides',
  ]);
  expect(tests.at(-1)?.output).toBe('Error: no database\nat a.js:3:1');
  expect(gaps).toEqual(['a hook of Mocha failed, so some tests may not have run']);
});

test("pytest: another run inside a failure's output is only output", () => {
  expect(parseLog(LOGS.pytest)).toMatchObject({
    tests: [
      { name: 'test_settles', status: 'passed', flaky: true },
      { suite: 'a.py::Sums', name: 'test_adds[a - b.c]', message: 'assert 1 == 2' },
    ],
    unnamed: { passed: 2, skipped: 1 },
    gaps: ['pytest stopped early (stopping after 1 failures)'],
  });
});

test('unittest: subtests fail their test once', () => {
  expect(parseLog(LOGS.unittest)).toMatchObject({
    summary: ['failed tests.Sums: test_each', 'passed tests.Sums: test_adds'],
    unnamed: { passed: 2, skipped: 1 },
    gaps: [],
  });
});

test('go test: a package that does not build, panics or hangs says why', () => {
  const { tests, unnamed, gaps } = parseLog(LOGS.go);
  expect(tests.map(({ suite, name, message }) => [suite, name, message])).toEqual([
    ['widget/maps', 'TestMaps/nil', 'panic: nil map'],
    ['', 'widget/slow', 'panic: test timed out after 1s'],
    ['', 'widget/bad', 'bad/a_test.go:3:26: undefined: x'],
  ]);
  expect(unnamed.passed).toBe(1);
  expect(gaps).toHaveLength(2);
});

test('go test: passes beyond the limit of a package are counted, and a failure after them is listed', () => {
  const passes = Array.from({ length: 10_005 }, (_, at) => `--- PASS: Test${at} (0.00s)\n`).join('');
  const { tests, unnamed } = parseLog(
    `=== RUN   Test0\n${passes}--- FAIL: TestLast (0.00s)\n    no\nFAIL\twidget\t1s`,
  );
  expect(tests.at(-1)).toMatchObject({ name: 'TestLast', message: 'no' });
  expect([tests.length, unnamed.passed]).toEqual([10_001, 5]);
});

test('CTest: a test of GoogleTest counts once, and one that passes when repeated is flaky', () => {
  expect(parseLog(LOGS.ctest)).toMatchObject({
    tests: [
      { name: 'settles', status: 'passed', flaky: true, durationMs: 500 },
      { name: 'Sums.carries', status: 'failed', message: 'too big' },
    ],
    gaps: [],
  });
});

test('GoogleTest: the test that was running when it crashed has failed', () => {
  expect(parseLog(LOGS.googletest)).toMatchObject({
    tests: [
      { suite: 'Small/Sums', name: 'adds/0', status: 'passed', durationMs: 3 },
      { name: 'adds/1', status: 'failed', message: 'too big' },
      { name: 'crashes', status: 'failed', output: 'Segmentation fault' },
    ],
    gaps: ['GoogleTest ended before its summary'],
  });
});

test('failures that a runner counts but does not name make the results incomplete', () => {
  expect(parseLog('2 failed, 1 passed in 0.01s').gaps).toEqual(['pytest names only 0 of its 2 failures']);
});

test.each(Object.entries(LOGS))(
  'the format %s gives what auto gives, and reads no other runner',
  (format, log) => {
    expect(parseLog(log, format).tests).toEqual(parseLog(log).tests);
    expect(parseLog(format === 'jest' ? LOGS.mocha : LOGS.jest, format).tests).toEqual([]);
  },
);

test("the runners' lines in any order leave no test waiting, and point only at rows that exist", () => {
  const lines = Object.values(LOGS).flatMap((log) => log.split('\n'));
  const runs = fc.array(
    fc.nat(lines.length).map((at) => lines.slice(at, at + 4)),
    { maxLength: 30, size: 'max' },
  );
  fc.assert(
    fc.property(runs, (pieces) =>
      parseLog(pieces.flat().join('\n')).tests.every(({ row }) => row < pieces.flat().length),
    ),
    { numRuns: 500 },
  );
});
