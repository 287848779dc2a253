import { expect, test } from 'vitest';
import { headroomOf, decideScaling, type InstanceState } from './scaling.ts';

const scaling = { maxInstances: 3, buildWaitTimeout: 600, startTimeout: 600, abandonTimeout: 600 };
const instance = (phase: InstanceState['phase'], fields: Partial<InstanceState> = {}): InstanceState => ({
  ...{ phase, isBusy: false, retirement: undefined, idleMsLeft: 1 },
  ...fields,
});

test('instances on their way count towards the demand', () => {
  expect(decideScaling([instance('starting')], 2, scaling, 'none').toStart).toBe(1);
});

test('one that is stopping, or away with a build, takes up room and meets no demand', () => {
  const members = [instance('stopping'), instance('away', { isBusy: true })];
  expect(headroomOf(members, scaling, 'none')).toBe(1);
  expect(decideScaling(members, 3, scaling, 'none')).toEqual({ awaited: [], toEnd: [], toStart: 1 });
});

test('after a failure none is started for a while, and then one at a time', () => {
  expect(decideScaling([], 3, scaling, 'paused').toStart).toBe(0);
  expect(decideScaling([], 3, scaling, 'probation').toStart).toBe(1);
  expect(decideScaling([instance('starting')], 3, scaling, 'probation').toStart).toBe(0);
});

test('an instance is ended only if no build has it or waits for it', () => {
  const overdue = { idleMsLeft: 0 };
  const members = [
    instance('starting', overdue),
    instance('starting', overdue),
    instance('online', { ...overdue, isBusy: true, retirement: 'its settings have changed' }),
    instance('online', { retirement: 'its worker is drained' }),
    instance('online'),
  ];
  const { toEnd } = decideScaling(members, 1, scaling, 'none');
  expect(toEnd.map(({ member, reason }) => [members.indexOf(member), reason])).toEqual([
    [1, 'no build needs it'],
    [3, 'its worker is drained'],
  ]);
});
