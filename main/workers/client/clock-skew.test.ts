import { expect, test } from 'vitest';
import { clockSkew } from './clock-skew.ts';

test.each([
  ['is right, and the master is slow to hear', { askedAt: 1002, answeredAt: 1003, heardAt: 1900 }, 0],
  ['is right, and the request is slow to arrive', { askedAt: 1900, answeredAt: 1901, heardAt: 1903 }, 0],
  ['is 500 ms behind', { askedAt: 502, answeredAt: 503, heardAt: 1900 }, 498],
  [
    'is 500 ms behind, and the reply took a minute',
    { askedAt: 502, answeredAt: 60_502, heardAt: 61_004 },
    498,
  ],
  ['is 500 ms ahead', { askedAt: 1502, answeredAt: 1503, heardAt: 1005 }, -498],
  ['was 500 ms behind, and is put right meanwhile', { askedAt: 502, answeredAt: 5000, heardAt: 5002 }, 2],
])("the skew of a worker's clock that %s", (_case, exchange, skew) => {
  expect(clockSkew({ sentAt: 1000, ...exchange })).toBe(skew);
});
