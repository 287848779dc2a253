import fc from 'fast-check';
import { expect, test } from 'vitest';
import { logFormats } from './format-names.ts';
import { parseLog } from './parsing.fixture.ts';

const ORDINARY = `ok
ok  \texample.org/widget\t0.01s
ok 200 from the server
ok 1 file copied
not ok, trying again
PASS: credentials
FAIL: test_sums (tests.Sums)
ERROR: timeout
PASS src/sums.test.js
--- FAIL: TestSums (0.00s)
nginx.service ... [OK]
Downloading widget.tar ... ok
widget.tar ... ok
test connection ... ok
running 3 tests
test_adds (tests.Sums) ... ok
Ran 1 test in 0.001s
12:30:45:INFO:main:started: yes
{"Action":"pass"}
{"Time":"noon"
1 test passed
    1..2`;

test('ordinary output holds no tests', () => {
  for (const log of [ORDINARY.replace('1 test passed', ''), ...ORDINARY.split('\n')])
    expect(parseLog(log), log).toMatchObject({ tests: [], gaps: [] });
});

test('one log may hold several formats, unless one is named', () => {
  const log = '1..1\nok 1 - a\nrunning 1 test\ntest b ... ok\ntest result: ok.';
  expect(parseLog(log).summary).toEqual(['passed : a', 'passed : b']);
  expect(parseLog(log, 'cargo').summary).toEqual(['passed : b']);
  expect(parseLog(log, 'none').summary).toEqual([]);
});

test('a name may hold any character', () => {
  expect(parseLog('1..1\nnot ok 1 - größe\u2028<b>').summary).toEqual(['failed : größe <b>']);
});

test('failures beyond those that can wait for their details are still listed once', () => {
  const names = Array.from({ length: 12_000 }, (_, index) => `t${index}`);
  const results = names.map((name) => `test ${name} ... FAILED`);
  const details = names.map((name) => `---- ${name} stdout ----\nno`);
  const { tests } = parseLog(
    ['running 12000 tests', ...results, 'failures:', ...details, 'test result: FAILED'].join('\n'),
  );
  expect(tests).toHaveLength(12_000);
});

test('lines of the formats in any order leave no test waiting, and point only at rows that exist', () => {
  const fragments = [
    ...ORDINARY.split('\n'),
    ...[
      'ok 1',
      '    not ok 1 - a {',
      '        ok 2',
      '    }',
      '  ---',
      '  ...',
      '1..2',
      '# Subtest: s',
      'Bail out!',
    ],
    ...[
      't/a.t .. ',
      '2>ok 1',
      'make check-TESTS',
      'a.c:1:F:c:t:0: no',
      'Testsuite summary for x',
      'test a ... FAILED',
    ],
    ...[
      'failures:',
      '---- a stdout ----',
      'a.B.test_c ... [ERROR]',
      '='.repeat(79),
      '[FAIL]',
      '',
      'a.B.test_c',
    ],
    ...['▶ a', '  ✖ b (1.5ms)', '✖ b (1.5ms)', 'ℹ tests 1', '✖ failing tests:'],
  ];
  const logs = fc.array(fc.constantFrom(...fragments), { maxLength: 60, size: 'max' });
  fc.assert(
    fc.property(logs, fc.constantFrom(...logFormats), (lines, format) =>
      parseLog(lines.join('\n'), format).tests.every(({ row }) => row !== undefined && row < lines.length),
    ),
    { numRuns: 1000 },
  );
});
