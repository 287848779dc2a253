import { expect, test } from 'vitest';
import type { LockView } from '../../main/model/views/starting/queue.ts';
import { capacitiesOf } from './capacity.ts';

type Holder = LockView['holders'][number];

const lock: LockView = {
  name: 'db',
  scope: 'master',
  maxCount: 4,
  maxCountForWorker: {},
  holders: [],
  waiters: [],
  waiterCount: 0,
  limit: '',
};

function holder(worker: string, count: number, mode: Holder['mode'] = 'counting'): Holder {
  return { label: '', build: null, worker, mode, count, since: '', unconfirmed: false };
}

test('a master lock adds up the counts on all workers', () => {
  expect(capacitiesOf({ ...lock, holders: [holder('a', 2), holder('b', 1)] })).toEqual([
    { worker: null, used: 3, limit: 4 },
  ]);
});

test('an exclusive holder fills the lock', () => {
  expect(capacitiesOf({ ...lock, holders: [holder('a', 1, 'exclusive')] })).toMatchObject([{ used: 4 }]);
});

test('a worker lock is counted on each worker against its own limit', () => {
  expect(
    capacitiesOf({ ...lock, scope: 'worker', maxCountForWorker: { fast: 9 }, holders: [holder('old', 1)] }),
  ).toEqual([
    { worker: 'fast', used: 0, limit: 9 },
    { worker: 'old', used: 1, limit: 4 },
  ]);
});

test("each instance of an on-demand worker has that worker's limit", () => {
  const holders = [holder('cloud/1', 2), holder('cloud/2', 1)];
  expect(capacitiesOf({ ...lock, scope: 'worker', maxCountForWorker: { cloud: 9 }, holders })).toEqual([
    { worker: 'cloud/1', used: 2, limit: 9 },
    { worker: 'cloud/2', used: 1, limit: 9 },
  ]);
});
