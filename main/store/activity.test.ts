import { expect, onTestFinished, test } from 'vitest';
import { addPastBuild } from '../../e2e/support/history.ts';
import { openStore } from './store.ts';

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
