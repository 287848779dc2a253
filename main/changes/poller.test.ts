import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openStore } from '../store/store.ts';
import { Poller } from './poller.ts';

function open(definition: object) {
  const store = openStore(':memory:', () => undefined);
  onTestFinished(() => store.close());
  const timers = new Map<() => void, number>();
  const after = (ms: number, run: () => void) => {
    timers.set(run, ms);
    return () => timers.delete(run);
  };
  const poll = vi.fn(() => Promise.resolve({ position: 1, changes: [] }));
  const submit = vi.fn((change) => store.changes.add(change, 0));
  const deps = {
    store,
    submit: (changes) => changes.map((change) => submit(change)),
    clock: { now: () => 0, after },
    announce: () => undefined,
    onPollEnded: () => undefined,
    onPolled: () => Promise.resolve(),
  };
  const reopen = () => new Poller(deps, { name: 'widget', ...definition }, 'origin', { poll });
  return {
    poller: reopen(),
    reopen,
    poll,
    timers,
    submit,
  };
}

test('a burst of webhooks costs one poll, and one more for whatever came during it', async () => {
  const { poller, poll } = open({ pollInterval: 0 });
  const slow = Promise.withResolvers();
  poll.mockReturnValueOnce(slow.promise);
  for (let burst = 0; burst < 2; burst++) {
    for (let count = 0; count < 10; count++) poller.pollSoon();
    await nextTurn();
  }
  slow.resolve({ position: 1, changes: [] });
  await nextTurn();
  expect(poll).toHaveBeenCalledTimes(2);
});

test('after a webhook, pull requests are polled once more', async () => {
  const { poller, timers } = open({ pollInterval: 900, pullRequests: true });
  poller.pollSoon();
  await nextTurn();
  expect([...timers.values()]).toEqual([15_000]);
  await poller.poll();
  expect([...timers.values()]).toEqual([900_000]);
});

test('changes are stored even if their source keeps no position', async () => {
  const { poller, poll, submit } = open({ pollInterval: 0, type: 'queue', repository: null, category: null });
  await poller.poll();
  const change = {
    who: 'dev',
    revision: 'a',
    branch: 'main',
    onDefaultBranch: true,
    files: [],
    comments: '',
    committedAt: 0,
  };
  poll.mockResolvedValueOnce({ position: 1, changes: [change] });
  await poller.poll();
  expect(submit).toHaveBeenCalledOnce();
});

test('a large poll is taken in by whole branches, and a restart in the middle loses and repeats nothing', async () => {
  const { poller, reopen, poll, submit } = open({
    pollInterval: 0,
    type: 'git',
    repository: 'widget',
    category: null,
  });
  const blank = { who: 'dev', onDefaultBranch: false, files: [], comments: '', committedAt: 0 };
  const changes = Array.from({ length: 90 }, (_, at) => ({
    ...blank,
    revision: `r${at}`,
    branch: `b${Math.floor(at / 3)}`,
  }));
  poll.mockResolvedValueOnce({ position: 1, changes });
  const polled = poller.poll();
  while (submit.mock.calls.length <= 21) await nextTurn();
  await Promise.all([poller.close(), polled]);
  expect(submit).toHaveBeenCalledTimes(42);

  await reopen().poll();
  await reopen().poll();
  expect(submit.mock.calls.map(([{ revision }]) => revision)).toEqual(
    changes.map(({ revision }) => revision),
  );
});
