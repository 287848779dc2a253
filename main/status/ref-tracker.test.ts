import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { TestRepository } from '../../e2e/support/git-repository.ts';
import { openStore } from '../store/store.ts';
import { git } from '../vcs/git/git.ts';
import { RefTracker } from './ref-tracker.ts';
import { RefWriter } from './ref-writer.ts';

async function track() {
  const home = await mkdtemp(join(tmpdir(), 'headrace-'));
  const store = openStore(':memory:', () => undefined);
  const origin = await TestRepository.create(join(home, 'origin'));
  const first = await origin.commit({ file: '' }, { message: 'Begin\n\nWith a body.', author: 'ann' });
  const cache = join(home, 'mirror');
  const repository = git.open({ url: origin.folder }, { home, cache, signal: new AbortController().signal });
  const deleted: string[] = [];
  const warnings: unknown[] = [];
  const tracker = new RefTracker({
    store,
    clock: { now: () => Date.now() },
    log: { warn: (details) => warnings.push(details) },
    writer: new RefWriter(store, () => undefined),
    repositories: () => new Map([['widget', repository]]),
    onDeleted: ({ name }) => deleted.push(name),
  });
  onTestFinished(async () => {
    await tracker.close();
    store.close();
    await rm(home, { recursive: true });
    expect(warnings).toEqual([]);
  });
  let position = null;
  async function poll(): Promise<void> {
    const found = await repository.poll(position);
    position = found.position;
    await tracker.onPolled('widget', found);
    tracker.onChanges(found.changes.map((change) => ({ ...change, repository: 'widget', receivedAt: 0 })));
  }
  const tips = () =>
    Object.fromEntries(store.refs.list('widget').map(({ name, revision }) => [name, revision]));
  return { store, origin, first, cache, deleted, poll, tips };
}

test("the first poll stores the default branch, each branch's tip, and its commits", async () => {
  const { store, origin, first, poll, tips } = await track();
  const second = await origin.commit({ file: 'more' });
  await origin.git('branch', 'old', first);
  await poll();
  expect([store.refs.defaultBranch('widget'), tips()]).toEqual(['main', { main: second, old: first }]);
  expect(store.commits.parentsOf('widget', second)).toEqual([first]);
  expect(store.commits.find('widget', first)).toMatchObject({
    who: 'ann <ann@example.org>',
    summary: 'Begin',
  });
});

test('a deleted branch or tag is told of once, and a branch may come back', async () => {
  const { origin, first, deleted, poll, tips } = await track();
  await poll();
  await origin.git('branch', 'topic');
  await origin.git('tag', 'v1');
  await poll();
  expect(tips()).toEqual({ main: first, topic: first, 'refs/tags/v1': first });
  await origin.git('branch', '--delete', 'topic');
  await origin.git('tag', '--delete', 'v1');
  await poll();
  await poll();
  expect([deleted.sort(), tips()]).toEqual([['refs/tags/v1', 'topic'], { main: first }]);
  await origin.git('branch', 'topic');
  await poll();
  expect(tips()).toEqual({ main: first, topic: first });
});

test('a force push is followed, though the former tip has gone with the mirror', async () => {
  const { store, origin, first, cache, poll, tips } = await track();
  await origin.commit({ file: 'wrong' });
  await poll();
  await origin.git('reset', '--hard', first);
  const right = await origin.commit({ file: 'right' });
  await rm(cache, { recursive: true });
  await poll();
  expect([tips(), store.commits.parentsOf('widget', right)]).toEqual([{ main: right }, [first]]);
});
