import { expect, onTestFinished, test } from 'vitest';
import { addPastBuild } from '../../../e2e/support/history.ts';
import { openStore } from '../store.ts';

test('the builds of some builders come newest first, and each revision once, however far back they lie', () => {
  const store = openStore(':memory:', () => undefined);
  onTestFinished(() => store.close());
  // Builds 1 to 3 are of the revision r0, 4 to 6 of r1, and the last 450 are all of r2.
  const revisions = ['r0', 'r1', ...Array(150).fill('r2')];
  for (const revision of revisions)
    for (const builder of ['a', 'b', 'c']) addPastBuild(store, { builder, revision });
  const { activity } = store;
  const filter = { builders: ['c', 'b', 'b'] };

  expect(activity.builds(filter, { before: 9, limit: 4 })).toEqual([8, 6, 5, 3]);
  expect(activity.builds({ ...filter, branches: ['other', null] }, { before: 9, limit: 4 })).toEqual([]);
  expect(activity.firstOfRevisions(filter, { before: 1000, limit: 5 })).toEqual([8, 5, 2]);
  expect(activity.firstOfRevisions({}, { before: 1000, limit: 2 })).toEqual([7, 4]);
});

test("workers' times cover running builds and parts, and beyond the limit only the latest builds", () => {
  const store = openStore(':memory:', () => undefined);
  onTestFinished(() => store.close());
  for (const startedAt of [0, 2000, 4000, 6000]) addPastBuild(store, { startedAt });
  addPastBuild(store, { startedAt: 8000, result: null });
  store.splits.addPart(5, { worker: 'helper', instance: 2 }, 8500, {});
  const timesOf = (from: number, limit: number) => {
    const { since, times } = store.activity.workerTimes(from, limit);
    return [
      since,
      ...times.map(({ worker, startedAt, finishedAt }) => `${worker} ${startedAt}-${finishedAt}`).sort(),
    ];
  };

  const latest = ['helper 8500-null', 'here 4000-5000', 'here 6000-7000', 'here 8000-null'];
  expect(timesOf(4500, 10)).toEqual([4500, ...latest]);
  expect(timesOf(0, 2)).toEqual([3000, ...latest]);
});
