import { expect, test } from 'vitest';
import type { Result } from '../../main/model/result.ts';
import { aStep } from '../api/views.fixture.ts';
import { openingStep, openingTab } from './opening-step.ts';

const ended = (result: Result) => aStep(result, 0, 1, { result });
const pending = aStep('pending', 0, null, { state: 'pending' });

test('a running build follows its running step, even after a failure', () => {
  const steps = [ended('failure'), aStep('now', 1, null), pending];
  expect(openingStep({ result: null, steps })?.name).toBe('now');
});

test('between two steps it stays on the one that has just ended', () => {
  expect(openingStep({ result: null, steps: [ended('warnings'), ended('success'), pending] })?.name).toBe(
    'success',
  );
});

test('a build that passed opens at its last step that has a log', () => {
  const logged = { ...aStep('make', 0, 1, { result: 'success' }), logs: [{ name: 'stdio' }] };
  expect(openingStep({ result: 'success', steps: [logged, ended('success')] })?.name).toBe('make');
});

test('a failed build opens at its failure, not at a warning before it or the clean-up after it', () => {
  const steps = [ended('warnings'), ended('failure'), ended('skipped'), ended('success')];
  expect(openingStep({ result: 'failure', steps })?.name).toBe('failure');
});

test('a build that a failure only made orange opens at that failure', () => {
  expect(openingStep({ result: 'warnings', steps: [ended('failure'), ended('success')] })?.name).toBe(
    'failure',
  );
});

test('a build opens at its tests only if it has ended and they are what failed', () => {
  const tested = { ...ended('failure'), tests: { passed: 3, failed: 1, skipped: 0 } };
  expect(openingTab({ result: 'failure', steps: [tested] })).toBe('tests');
  expect(openingTab({ result: null, steps: [tested] })).toBe('steps');
  expect(openingTab({ result: 'failure', steps: [ended('failure'), tested] })).toBe('steps');
});
