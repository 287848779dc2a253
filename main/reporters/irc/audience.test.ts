import { expect, test } from 'vitest';
import { finished } from '../reports.fixture.ts';
import { Audience } from './audience.ts';

test('whoever forced a builder hears of the failed need that skips it, and not of one that passed', () => {
  let state;
  const audience = new Audience({
    options: { channels: [] },
    state: { get: () => state, set: (value) => (state = value) },
  });
  audience.watch({ target: '#builds', builder: 'publish', buildset: 7, needs: ['full'] });
  expect(audience.watchersOf(finished({ result: 'success' }))).toEqual([]);
  expect(audience.watchersOf(finished({ result: 'failure' }))).toEqual(['#builds']);
});
