import { expect, test } from 'vitest';
import { parseLog } from '../parsing.fixture.ts';

test('with no plan, the failure is listed and the report is called incomplete', () => {
  expect(parseLog('ok 1\nnot ok 2')).toMatchObject({
    summary: ['failed : test 2', 'passed : test 1'],
    gaps: ['the TAP has no plan'],
  });
});

test.each([
  ['1..3\nok 1\nok 2', 'the TAP plan is for 3 tests, but 2 ran'],
  ['1..1\nok 1\nok 2', 'the TAP plan is for 1 tests, but 2 ran'],
  ['1..3\nok 1\nBail out! no database', 'the TAP producer bailed out'],
])('%j is incomplete', (log, gap) => {
  expect(parseLog(log)).toMatchObject({ gaps: [gap], tests: { length: 2 } });
});

test('directives skip a test, unless their sign is escaped', () => {
  const { summary, named } = parseLog(
    '1..5\nok 1 - a # SKIP no disk\nnot ok 2 - b # todo later\nok 3 - c # TODO\nnot ok 4 - d \\# skip\nok 5 e # time=1.5ms',
  );
  expect(summary).toEqual(['failed : d # skip', 'passed : c', 'passed : e', 'skipped : a', 'skipped : b']);
  expect([named('a')?.message, named('b')?.message, named('e')?.durationMs]).toEqual([
    'no disk',
    'To do: later',
    1.5,
  ]);
});

test.each([
  'ok 1 adds\nok 2 carries\n1..2',
  'ok\nok\n1..2',
  'ok\n1..2\nok\nok\nok done',
  '1..1\nok 1\n1..1\nok 1',
])('%j has two tests', (log) => expect(parseLog(log)).toMatchObject({ tests: { length: 2 }, gaps: [] }));

test("Node's subtests are nested, with the message and duration from their YAML", () => {
  const { summary, named, gaps } = parseLog(`TAP version 13
# Subtest: sums
    # Subtest: adds
    ok 1 - adds
      ---
      duration_ms: 0.970294
      ...
    # Subtest: carries
    not ok 2 - carries
      ---
      duration_ms: 0.830528
      error: '10 is not 11'
      stack: |-
        ok 3 - this is text
      ...
    1..2
not ok 1 - sums
  ---
  error: '1 subtest failed'
  ...
1..1
# tests 2`);
  expect({ summary, gaps }).toEqual({ summary: ['failed sums: carries', 'passed sums: adds'], gaps: [] });
  expect(named('adds')?.durationMs).toBe(0.970294);
  expect(named('carries')).toMatchObject({
    message: '10 is not 11',
    row: 8,
    output: expect.stringContaining('stack:'),
  });
});

test('a message of several lines is found even if the rest is not YAML', () => {
  const log = '1..1\nnot ok 1\n  ---\n  got: [\n  message: |-\n    10\n\n    11\n  at: {\n  ...';
  expect(parseLog(log).tests).toMatchObject([{ message: '10\n\n11' }]);
});

test('the YAML of a parent whose subtests explain it is not read as TAP', () => {
  const log = '1..1\n    not ok 1 - a\nnot ok 1 - all\n  ---\n  output: |\n    not ok 1 - quoted\n  ...';
  expect(parseLog(log)).toMatchObject({ summary: ['failed all: a'], gaps: [] });
});

test.each([
  ['1..1\n    ok 1 - a\nnot ok 1 - all', ['failed : all', 'passed all: a']],
  ['1..1\nnot ok 1 - all {\n    not ok 1 - a\n    1..1\n}', ['failed all: a']],
  ['1..2\nok 1 - opens {\nok 2 - b', ['passed : b', 'passed : opens {']],
  ['1..1\n    not ok 1 - a\nnot ok 1 - all # TODO', ['skipped all: a']],
  ['# Subtest: x\n    # Subtest: y\n        not ok 1 - a', ['failed x › y: a']],
])('the subtests of %j are %j', (log, summary) => {
  expect(parseLog(log).summary).toEqual(summary);
});

test("Vitest's files and groups open with a brace after their directive", () => {
  const { summary, named, gaps } = parseLog(`TAP version 13
1..2
not ok 1 - a.test.js # time=54.07ms {
    1..2
    not ok 1 - sums # time=45.23ms {
        1..1
        not ok 1 - carries # time=35.25ms
            ---
            error:
                name: "AssertionError"
                message: "expected 1 to be 2"
            at: "a.test.js:2:72"
            ...
    }
    ok 2 - off # SKIP {
        1..1
        ok 1 - never # SKIP
    }
}
ok 2 - b.test.js # time=9.66ms {
    1..2
    ok 1 - ends with { # time=4.18ms
    ok 2 - more # time=0.29ms
}`);
  expect(summary).toEqual([
    'failed a.test.js › sums: carries',
    'passed b.test.js: ends with {',
    'passed b.test.js: more',
    'skipped a.test.js › off: never',
  ]);
  expect(gaps).toEqual([]);
  expect(named('carries')).toMatchObject({ message: 'expected 1 to be 2', durationMs: 35.25 });
});

test('a range by itself is a plan only where TAP is expected', () => {
  const gap = 'the TAP plan is for 10 tests, but 0 ran';
  expect(parseLog('trying\n1..10\ndone').gaps).toEqual([]);
  expect(parseLog('1..10', 'tap').gaps).toEqual([gap]);
  expect(parseLog('TAP version 13\n1..10').gaps).toEqual([gap]);
  expect(parseLog('1..10\n1..2\nok 1').gaps).toEqual(['the TAP plan is for 2 tests, but 1 ran']);
});

test("under a verbose prove, a point with no number is not the harness's verdict", () => {
  expect(parseLog('t/a.t .. \n1..2\nok\nok\nok\nAll tests successful.')).toMatchObject({
    summary: ['passed t/a.t: test 1', 'passed t/a.t: test 2'],
    gaps: [],
  });
});

test('a subtest with very many points keeps its name', () => {
  const points = Array.from({ length: 25_000 }, (_, index) => `    ok ${index + 1}`).join('\n');
  const { tests } = parseLog(`# Subtest: big\n${points}\nok 1 - big\n1..1`);
  expect(tests.filter(({ suite }) => suite === 'big')).toHaveLength(25_000);
});

const DIAGNOSTICS = `2>no widget at t/dies.t line 3.
2># Looks like your test exited with 255 just after 1.
2>
2>#   Failed test 'carries'
2>#   at t/sums.t line 3.
2>#          got: '10'
2>#     expected: '11'`;

const VERBOSE_PROVE = `t/dies.t ..... 
1..2
ok 1 - starts
Dubious, test returned 255 (wstat 65280, 0xff00)
Failed 1/2 subtests 
t/load.t ..... 
1..1
ok 1 - use Widget;
ok
t/network.t .. skipped: no network
t/sums.t ..... 
not ok 1 - carries
1..1
Dubious, test returned 1 (wstat 256, 0x100)
Failed 1/1 subtests 
Result: FAIL`;

test.each([`${DIAGNOSTICS}\n${VERBOSE_PROVE}`, `${VERBOSE_PROVE}\n${DIAGNOSTICS}`])(
  'under a verbose prove each test has its script and its own diagnostic, wherever stderr falls (%#)',
  (log) => {
    const { summary, named, gaps } = parseLog(log);
    expect(summary).toEqual([
      'failed : t/dies.t',
      'failed t/sums.t: carries',
      'passed t/dies.t: starts',
      'passed t/load.t: use Widget;',
      'skipped : t/network.t',
    ]);
    expect(gaps).toEqual(['in t/dies.t, the TAP plan is for 2 tests, but 1 ran']);
    expect(named('carries')?.output).toContain("got: '10'");
    expect(named('t/dies.t')?.output).toBe('no widget at t/dies.t line 3.');
  },
);

test('under a quiet prove each script is a test', () => {
  const { summary, named } = parseLog(`[06:34:28] t/load.t ..... ok       87 ms ( 0.00 usr  0.01 sys)
[06:34:28] t/sums.t ..... 
Failed 2/4 subtests 
[06:34:28] t/hangs.t .... `);
  expect(summary).toEqual(['failed : t/hangs.t', 'failed : t/sums.t', 'passed : t/load.t']);
  expect(named('t/load.t')?.durationMs).toBe(87);
});

test('more nested subtests than can wait are all listed, under the announced names of their parents', () => {
  const points = Array.from({ length: 10_500 }, (_, at) => `        ok ${at + 1} - t\n`).join('');
  const { tests } = parseLog(`# Subtest: a\n    # Subtest: b\n${points}    ok 1 - b\nok 1 - a\n1..1`, 'tap');
  expect(tests).toHaveLength(10_500);
  expect(new Set(tests.map(({ suite }) => suite))).toEqual(new Set(['a › b']));
});

test('points may come in any order, but each number must be in the plan, once', () => {
  expect(parseLog('1..3\nok 2\nok 3\nok 1')).toMatchObject({
    summary: ['passed : test 1', 'passed : test 2', 'passed : test 3'],
    gaps: [],
  });
  expect(parseLog('1..3\nok 1\nok 2\nok 4').named('TAP plan')).toMatchObject({
    status: 'failed',
    message: 'The plan is 1..3, but a test has the number 4.',
    row: 3,
  });
  expect(parseLog('1..3\nok 1\nok 2\nok 2').gaps).toEqual(['the TAP has a number twice, and lacks another']);
});

test('only the first "#" that stands alone can begin a directive', () => {
  expect(parseLog('1..2\nnot ok 1 - a # b # todo\nnot ok 2 - issue #12 # TODO').summary).toEqual([
    'failed : a # b # todo',
    'skipped : issue #12',
  ]);
});
