import { expect, test } from 'vitest';
import { weighTests } from './weigh-tests.ts';

const failure = { result: 'failure', text: 'exit 1' } as const;

test('a failed test fails a step whose command passed', () => {
  expect(weighTests({ result: 'success', text: '' }, { all: 1, muted: 0 }, []).result).toBe('failure');
});

test('a step passes if every test that failed is muted', () => {
  expect(weighTests(failure, { all: 2, muted: 2 }, [1])).toEqual({
    result: 'success',
    text: '2 muted, so exit code 1 is ignored',
  });
  expect(weighTests(failure, { all: 2, muted: 1 }, [1])).toEqual({
    result: 'failure',
    text: '1 muted; exit 1',
  });
});

test.each([
  ['timed out', failure, null],
  ['crashed', failure, 139],
  ['stopped short', { result: 'failure', text: '1 of 9 tests ran', incomplete: true }, 1],
] as const)('a mute does not excuse a run that %s', (_, outcome, exitCode) => {
  expect(weighTests(outcome, { all: 1, muted: 1 }, [exitCode]).result).toBe('failure');
});

test("the wording of a step's text does not keep a mute from excusing it", () => {
  const outcome = { result: 'failure', text: 'incomplete: types failed' } as const;
  expect(weighTests(outcome, { all: 1, muted: 1 }, [1]).result).toBe('success');
});
