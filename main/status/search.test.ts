import { expect, onTestFinished, test } from 'vitest';
import { openStore, type Store } from '../store/store.ts';
import { searchRepositories } from './search.ts';

function newStore(): Store {
  const store = openStore(':memory:', () => undefined);
  onTestFinished(() => store.close());
  return store;
}

function push(store: Store, repository: string, ref: string, revision: string, summary?: string): void {
  if (summary) store.commits.add(repository, { revision, parents: [], who: 'ada', summary, committedAt: 0 });
  const { id } = store.refs.addEntry({ segment: null, base: null, repository, ref, revision, isShared: 1 });
  store.refs.move({ repository, name: ref }, id, 0);
}

test('an old commit is found by its id, but only a recent one by its subject', () => {
  const store = newStore();
  push(store, 'app', 'main', 'abcdef12', 'Ancient work');
  for (let count = 0; count < 5000; count++) push(store, 'app', 'main', `f${count}`, `Work ${count}`);

  expect(searchRepositories(store, ['app'], 'ancient').commits).toEqual([]);
  expect(searchRepositories(store, ['app'], 'ABCD').commits).toEqual([
    { repository: 'app', revision: 'abcdef12', subject: 'Ancient work' },
  ]);
  const { commits } = searchRepositories(store, ['app'], 'work');
  expect(commits).toHaveLength(10);
  expect(commits[0].subject).toBe('Work 4999');
});

test('a branch typed in full comes first, and a commit on many branches is listed once', () => {
  const store = newStore();
  for (const ref of ['fix', ...Array.from({ length: 20 }, (_, index) => `fix-${index}`)])
    push(store, 'app', ref, 'abcdef12', 'Fix it');

  const { refs, commits } = searchRepositories(store, ['app'], 'fix');
  expect(refs.map(({ name }) => name).slice(0, 2)).toEqual(['fix', 'fix-19']);
  expect([refs.length, commits.length]).toEqual([10, 1]);
});

test('nothing is found of a deleted branch or a removed repository', () => {
  const store = newStore();
  push(store, 'removed', 'topic', 'abcdef12', 'A topic');
  push(store, 'app', 'topic', '12345678', 'Other work');
  store.refs.markDeleted({ repository: 'app', name: 'topic' }, 1);
  expect(searchRepositories(store, ['app'], 'topic')).toEqual({ refs: [], commits: [] });
});

test('a numbered revision is found by its number and by the first line of its change', () => {
  const store = newStore();
  const source = {
    repository: 'old',
    revision: '42',
    branch: 'trunk',
    onDefaultBranch: true,
    category: null,
  };
  store.changes.add({ ...source, who: 'ada', files: [], comments: 'Round up\n\nDetails', committedAt: 0 }, 0);
  push(store, 'old', 'trunk', '42');

  const found = ['42', 'round', 'details'].map((text) => searchRepositories(store, ['old'], text).commits);
  const commit = { repository: 'old', revision: '42', subject: 'Round up' };
  expect(found).toEqual([[commit], [commit], []]);
});
