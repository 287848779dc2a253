import { expect, test } from 'vitest';
import { z } from 'zod';
import { farmOf, QueueHarness } from '../queue/queue-harness.fixture.ts';
import { defineScheduler, type SchedulerType } from '../sdk/scheduler.ts';

/** Builds every second change together with the one before. It says nothing of its state. */
const pairs = defineScheduler({
  options: z.object({}),
  summary: () => 'In pairs',
  initialState: (): { repository: string | null; ids: number[] } => ({ repository: null, ids: [] }),
  onChange({ state, submit }, { id, repository }) {
    state.repository ??= repository;
    if (state.ids.push(id) < 2) return;
    submit({ reason: 'a pair', repository: state.repository, changes: state.ids });
    Object.assign(state, { repository: null, ids: [] });
  },
});

function open(scheduler: object): Promise<QueueHarness> {
  return QueueHarness.open(farmOf({ a: {} }, { schedulers: { s: { ...scheduler, builders: 'a' } } }));
}

async function openWith(plugin: SchedulerType): Promise<QueueHarness> {
  const harness = await open({ type: 'triggerable' });
  const { farm, catalog } = harness.configuration;
  const schedulers = new Map([...farm.schedulers].map(([name, each]) => [name, { ...each, type: 'plugin' }]));
  harness.schedulers.configure({
    farm: { ...farm, schedulers },
    catalog: { ...catalog, schedulers: { plugin } },
  });
  return harness;
}

function rename({ schedulers, store }: QueueHarness, from: string, to: string): void {
  schedulers.onRepositoryRenamed(from, to);
  store.names.rename({ kind: 'repository', from, to });
}

test.for([
  { type: 'change', treeStableTimer: 60 },
  { type: 'nightly', hour: 3 },
])('a $type scheduler holds the changes that it has not built, and no other number', async (scheduler) => {
  const harness = await open(scheduler);
  harness.commit('r1');
  harness.commit('r2');
  expect(harness.schedulers.held()).toEqual({ changes: [1, 2], buildsets: [] });
  harness.wait(86_400);
  expect(harness.schedulers.held()).toEqual({ changes: [], buildsets: [] });
});

test('a scheduler that does not say what it holds keeps every change, until its state is as it began', async () => {
  const harness = await openWith(pairs);
  harness.commit('r1');
  expect(harness.schedulers.held()).toEqual({ changes: 'all', buildsets: [] });
  harness.commit('r2');
  expect(harness.schedulers.held()).toEqual({ changes: [], buildsets: [] });
});

test('a scheduler that throws when it is asked what it holds keeps every change', async () => {
  const holds = () => {
    throw new Error('No idea');
  };
  const harness = await openWith({ ...pairs, holds });
  harness.commit('r1');
  expect(harness.schedulers.held().changes).toBe('all');
});

test('everything is held while there is no configuration', async () => {
  const harness = await open({ type: 'change' });
  harness.schedulers.close();
  expect(harness.schedulers.held()).toEqual({ changes: 'all', buildsets: 'all' });
});

test("waiting changes follow their repository's name, and join those that come after", async () => {
  const harness = await open({ type: 'change', treeStableTimer: 60 });
  harness.commit('r1', { repository: 'old' });
  rename(harness, 'old', 'new');
  harness.commit('r2', { repository: 'new' });
  harness.wait(60);
  expect(harness.sets('s')).toMatchObject([{ repository: 'new', changes: ['r1', 'r2'] }]);
});

test('a scheduler that is not told of a rename builds the repository under its new name', async () => {
  const harness = await openWith(pairs);
  harness.commit('r1', { repository: 'old' });
  rename(harness, 'old', 'new');
  harness.commit('r2', { repository: 'new' });
  expect(harness.sets('s')).toMatchObject([{ repository: 'new', changes: ['r1', 'r2'] }]);
});
