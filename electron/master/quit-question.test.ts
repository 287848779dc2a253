import { expect, test } from 'vitest';
import { quitQuestion } from './quit-question.ts';

test('with no build running, quitting asks nothing', () => {
  expect(quitQuestion([])).toBeUndefined();
});

test('the question names the first few builds', () => {
  const { message, detail } = quitQuestion([1, 2, 3, 4, 5, 6, 7].map((number) => ({ builder: 'b', number })));
  expect(message).toBe('Quit while 7 builds are running?');
  expect(detail).toMatch(/^b #1, .*b #5 and 2 more\n/);
});
