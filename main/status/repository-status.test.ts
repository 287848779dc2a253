import fc from 'fast-check';
import { stripVTControlCharacters } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { presentStatus } from '../api/views/status.ts';
import { statusText } from '../cli/commands/builds/commit-status.ts';
import type { Result } from '../model/result.ts';
import { openStore } from '../store/store.ts';
import { verdictBefore, verdictOfBuilder } from './builder-status.ts';
import { type ModelBuild, StatusModel } from './model.fixture.ts';
import { MAX_COMMITS_PER_MOVE } from './plan-move.ts';
import { pruneVerdicts } from './prune-verdicts.ts';
import { RefWriter } from './ref-writer.ts';
import { RepositoryStatus } from './repository-status.ts';
import { VerdictRecorder } from './verdict-recorder.ts';

const REPOSITORY = 'widget';
const PULL = 'refs/pull/1/head';

/** One repository in a real store. The test says where each ref is, and how each build ends. */
function newRepository() {
  const store = openStore(':memory:', () => undefined);
  const writer = new RefWriter(store, () => undefined);
  const farm = () => ({ builders: new Map(), repositories: new Map() });
  const recorder = new VerdictRecorder({ store, writer, farm });
  const removed = new Set<string>();
  const status = () =>
    new RepositoryStatus({ store, farm, hasBuilder: (name) => !removed.has(name) }, REPOSITORY);
  store.refs.setDefaultBranch(REPOSITORY, 'main');

  function request(builder: string, branch: string | null, revision: string | null, fields = {}) {
    const source = { repository: REPOSITORY, branch, revision };
    const buildset = store.buildsets.get(store.buildsets.add({ reason: '', ...source, ...fields }, 0));
    const blank = { definition: null, priority: 0, isAsked: 1, isBlocked: 0, reusedFrom: null, result: null };
    const id = store.requests.add({ ...blank, buildset: buildset.id, builder }, []);
    const end = (progress: { result: Result; reusedFrom?: number }) => {
      if (progress.reusedFrom)
        recorder.onReused({ ...source, buildset, earlier: store.builds.get(progress.reusedFrom) });
      store.requests.update(store.requests.get(id), progress);
      store.buildsets.update(buildset.id, { result: progress.result });
      recorder.onBuildsetFinished(buildset);
    };
    return { id, source, buildset, end };
  }

  function start(builder: string, branch: string | null, revision: string | null, fields = {}) {
    const { id, source, buildset, end } = request(builder, branch, revision, fields);
    const { kind, trust } = buildset;
    const times = { submittedAt: 0, startedAt: 0, waitedFor: '' };
    const identity = { builder, number: store.builds.nextNumber(builder), worker: 'here', reason: '' };
    const build = store.builds.add(
      { ...identity, ...source, ...times, kind, trust, buildset: buildset.id },
      {},
      {},
      [],
    );
    store.requests.update(store.requests.get(id), { build: build.id });
    const finish = (result: Result) => {
      store.builds.finish(build, { result, text: '', finishedAt: 0 });
      recorder.onBuildFinished(store.builds.get(build.id), result);
      end({ result });
      return store.builds.get(build.id);
    };
    return { ...build, finish };
  }

  /** A commit from before the first poll, which no change reports. */
  function oldCommit(revision: string, ...parents: string[]) {
    store.commits.add(REPOSITORY, { revision, parents, who: 'ann', summary: '', committedAt: 0 });
  }

  return {
    ...{ store, removed, status, request, start, oldCommit },
    commit(revision: string, ...parents: string[]) {
      oldCommit(revision, ...parents);
      const blank = { branch: null, onDefaultBranch: false, category: null, files: [], comments: '' };
      store.changes.add({ ...blank, repository: REPOSITORY, revision, who: 'ann', committedAt: 0 }, 0);
    },
    move: (name: string, revision: string) => writer.moveTo({ repository: REPOSITORY, name }, revision, 0),
    ofRef: (name: string) => presentStatus(store, status().ofRef(name)),
    ofCommit: (revision: string) => presentStatus(store, status().ofCommit(revision)),
  };
}

/** `main` is at c3, whose parents are c2 and c1. */
function threeCommits() {
  const repository = newRepository();
  onTestFinished(() => repository.store.close());
  repository.commit('c1');
  repository.commit('c2', 'c1');
  repository.commit('c3', 'c2');
  repository.move('main', 'c3');
  return repository;
}

const action = fc.record({
  type: fc.constantFrom(
    'push',
    'push',
    'move',
    'tag',
    'start',
    'start',
    'start',
    'finish',
    'finish',
    'finish',
  ),
  branch: fc.constantFrom('main', 'main', 'one', 'two'),
  builder: fc.constantFrom('test', 'docs'),
  result: fc.constantFrom<Result>('success', 'warnings', 'failure', 'exception', 'cancelled'),
  pick: fc.nat(50),
});

test('after any pushes, moves and results, each ref, commit and builder has the status of the model', () => {
  const property = fc.property(fc.array(action, { minLength: 40, maxLength: 60 }), (actions) => {
    const repository = newRepository();
    const model = new StatusModel();
    const running: { build: ModelBuild; finish(result: Result): void }[] = [];
    const move = (ref: string, revision: string) => {
      model.tips.set(ref, revision);
      repository.move(ref, revision);
    };
    const commit = (parent?: string) => {
      const revision = `c${model.parents.size}`;
      model.parents.set(revision, parent);
      repository.commit(revision, ...(parent ? [parent] : []));
      return revision;
    };
    move('main', commit());

    for (const { type, branch, builder, result, pick } of actions) {
      const oneOf = <Item>([...items]: Iterable<Item>) => items[pick % items.length];
      if (type === 'push') {
        const first = commit(model.tips.get(branch) ?? model.tips.get('main'));
        move(branch, pick % 2 ? first : commit(first));
      } else if (type === 'move') move(branch, oneOf(model.parents.keys()));
      else if (type === 'tag') move('refs/tags/v1', oneOf(model.parents.keys()));
      else if (type === 'start') {
        const [ref, tip] = oneOf(model.tips);
        const revision = pick % 3 || ref.startsWith('refs/') ? tip : oneOf(model.ancestors(tip));
        const { number, finish } = repository.start(builder, ref, revision);
        const build = { builder, number, ref, revision, result: null };
        model.builds.push(build);
        running.push({ build, finish });
      } else if (running.length > 0) {
        const [{ build, finish }] = running.splice(pick % running.length, 1);
        finish((build.result = result));
      }

      for (const ref of model.tips.keys()) expect(repository.ofRef(ref), ref).toEqual(model.ofRef(ref));
      const verdict = verdictOfBuilder(repository.store, builder);
      expect(verdict && repository.store.builds.get(verdict.build).number).toBe(
        model.verdictOfBuilder(builder)?.number,
      );
    }
    for (const revision of model.parents.keys())
      expect(repository.ofCommit(revision)).toEqual(model.ofCommit(revision));
    for (const branch of ['main', 'one', 'two'])
      expect(repository.status().revisionsOf(branch, 5)).toEqual(
        model.ancestors(model.tips.get(branch)).slice(0, 5),
      );
    repository.store.close();
  });
  fc.assert(property, { numRuns: 25, endOnFailure: true });
});

test("a merge that has the branch's former tip as its second parent keeps that tip's verdicts", () => {
  const { commit, move, start, ofRef } = threeCommits();
  start('test', 'main', 'c2').finish('success');
  start('test', 'main', 'c3').finish('failure');
  commit('local', 'c2');
  commit('pulled', 'local', 'c3');
  move('main', 'pulled');
  expect(ofRef('main')).toMatchObject({ revision: 'c3', state: 'failed' });
});

test("a merged topic's verdicts do not replace those of the branch that it is merged into", () => {
  const { commit, move, start, ofRef } = threeCommits();
  commit('work', 'c2');
  move('topic', 'work');
  start('test', 'main', 'c3').finish('failure');
  start('test', 'topic', 'work').finish('success');
  commit('merge', 'c3', 'work');
  move('main', 'merge');
  expect(ofRef('main').state).toBe('failed');
});

test('a branch from before the first poll takes no pass from an ancestor for commits of its own', () => {
  const { oldCommit, move, start, ofRef } = threeCommits();
  start('test', 'main', 'c2').finish('success');
  oldCommit('c4', 'c3');
  move('main', 'c4');
  move('merged', 'c4');
  oldCommit('work', 'c4');
  move('topic', 'work');
  oldCommit('more', 'work');
  move('stacked', 'more');
  const states = () => ['main', 'merged', 'topic', 'stacked'].map((name) => ofRef(name).state);
  expect(states()).toEqual(['passed', 'passed', 'none', 'none']);

  start('test', 'topic', 'work').finish('success');
  expect(states()).toEqual(['passed', 'passed', 'passed', 'none']);
  start('test', 'topic', 'work').finish('failure');
  expect(states()).toEqual(['passed', 'passed', 'failed', 'failed']);
});

test('a branch keeps the pass of its ancestor through a change that no builder was asked about', () => {
  const { commit, move, start, ofRef } = threeCommits();
  start('test', 'main', 'c3').finish('success');
  commit('docs', 'c3');
  move('topic', 'docs');
  expect(ofRef('topic')).toMatchObject({ revision: 'c3', state: 'passed' });
});

test('a verdict outlasts more commits than one move adds', () => {
  const { commit, move, start, ofRef } = threeCommits();
  start('test', 'main', 'c3').finish('failure');
  const last = 2 * MAX_COMMITS_PER_MOVE;
  for (let number = 4; number <= last; number++) commit(`c${number}`, `c${number - 1}`);
  move('main', `c${last}`);
  expect(ofRef('main')).toMatchObject({ revision: 'c3', state: 'failed' });
});

test('a pull request has a status of its own, which follows its commits and has a baseline on its base', () => {
  const { store, commit, move, start, ofRef } = threeCommits();
  const base = start('test', 'main', 'c2').finish('success');
  commit('p1', 'c3');
  move(PULL, 'p1');
  expect(ofRef(PULL).state).toBe('none');
  start('test', PULL, 'p1').finish('failure');
  commit('p2', 'p1');
  move(PULL, 'p2');
  expect(ofRef(PULL)).toMatchObject({ revision: 'p1', state: 'failed' });
  expect(verdictBefore(store, 'test', { repository: REPOSITORY, revision: 'p2' })?.build).toBe(base.id);

  move('main', 'p2');
  expect(ofRef('main')).toMatchObject({ revision: 'c2', state: 'passed' });
  commit('amended', 'c3');
  move(PULL, 'amended');
  expect(ofRef(PULL).state).toBe('none');
});

test('without parents, a branch follows the order of its revisions, and shares no verdict with another', () => {
  const { move, start, ofRef } = threeCommits();
  for (const revision of ['7', '8']) move('stable', revision);
  move('next', '8');
  start('test', 'stable', '8').finish('failure');
  start('test', 'stable', '7').finish('success');
  start('test', 'stable', '3', { exact: true }).finish('success');
  expect([ofRef('stable').state, ofRef('next').state]).toEqual(['failed', 'none']);
});

test('a build that ends before its checkout is a verdict on the tip, until the tip is built', () => {
  const { start, ofRef } = threeCommits();
  start('test', 'main', 'c3').finish('success');
  const forced = start('test', null, null);
  expect(ofRef('main').state).toBe('pending');
  forced.finish('exception');
  expect(ofRef('main')).toMatchObject({ revision: 'c3', state: 'failed' });
  start('test', 'main', 'c3').finish('success');
  expect(ofRef('main').state).toBe('passed');
});

test.each([
  ['skipped', 'none'],
  ['cancelled', 'none'],
  ['exception', 'failed'],
] as const)('a commit with a request that ends as %s, with no build, has the state %s', (result, state) => {
  const { start, request, ofCommit, ofRef } = threeCommits();
  start('lint', 'main', 'c3').finish('success');
  const waiting = request('test', 'main', 'c3');
  expect(ofCommit('c3').state).toBe('pending');
  waiting.end({ result });
  expect(ofCommit('c3')).toMatchObject({
    state,
    builds: [{ builder: 'lint' }, { builder: 'test', number: null, result }],
  });
  expect(ofRef('main').state).toBe(state);
});

test('a request that an earlier build answers gives that verdict to its own commit', () => {
  const { start, request, ofCommit, ofRef } = threeCommits();
  const { id } = start('test', 'main', 'c1').finish('success');
  start('test', 'main', 'c2').finish('failure');
  request('test', 'main', 'c3').end({ result: 'success', reusedFrom: id });
  const status = {
    revision: 'c3',
    state: 'passed',
    builds: [{ builder: 'test', number: 1, result: 'success', reused: true }],
  };
  expect([ofCommit('c3'), ofRef('main')]).toEqual([status, status]);
  const textOf = (revision: string) =>
    stripVTControlCharacters(statusText('app', { ...ofCommit(revision), dueAt: null }));
  expect(textOf('c3')).toMatch(/success, reused from #1$/);
  expect(textOf('c1')).toMatch(/success #1$/);
});

test("a removed builder's failure no longer counts", () => {
  const { start, removed, ofRef } = threeCommits();
  start('old', 'main', 'c2').finish('failure');
  start('test', 'main', 'c3').finish('success');
  removed.add('old');
  expect(ofRef('main').state).toBe('passed');
});

test('the previous result is what was last said of the branch, and a late result repeats its own', () => {
  const { commit, move, start } = threeCommits();
  const previous = (...[branch, revision, result]: [string, string, Result]) =>
    start('test', branch, revision).finish(result).previousResult;
  expect(previous('main', 'c2', 'success')).toBeNull();
  expect(previous('main', 'c1', 'failure')).toBe('failure');

  commit('work', 'c3');
  move('topic', 'work');
  expect(previous('topic', 'work', 'failure')).toBe('success');
  move('main', 'work');
  expect(previous('main', 'work', 'failure')).toBe('success');
  move('main', 'c3');
  expect(previous('main', 'c3', 'success')).toBe('failure');
});

test("retention leaves the verdict that a branch's status rests on, until the branch is deleted", () => {
  const { store, commit, move, start, ofRef, ofCommit } = threeCommits();
  commit('work', 'c3');
  move('topic', 'work');
  const old = [
    start('test', 'main', 'c2').finish('success'),
    start('test', 'topic', 'work').finish('failure'),
  ];
  start('test', 'main', 'c3').finish('success');
  for (const { id, buildset } of old) {
    store.history.deleteBuild(id);
    store.buildsets.update(buildset, { finishedAt: 0 });
  }
  Array.from(store.history.deleteBuildsets(0, () => ({ changes: [], buildsets: [] })));
  Array.from(pruneVerdicts(store));
  expect(ofRef('topic')).toMatchObject({ state: 'failed', builds: [{ number: null, result: 'failure' }] });
  expect(ofCommit('c2').builds).toEqual([]);

  store.refs.markDeleted({ repository: REPOSITORY, name: 'topic' }, 0);
  Array.from(pruneVerdicts(store));
  expect(ofCommit('work').builds).toEqual([]);
});

test("retention forgets old commits and deleted branches, and changes no branch's status", () => {
  const { store, commit, move, start, ofRef } = threeCommits();
  start('test', 'main', 'c2').finish('failure');
  for (const topic of ['gone', 'live']) {
    commit(topic, 'c3');
    move(topic, topic);
  }
  store.refs.markDeleted({ repository: REPOSITORY, name: 'gone' }, 0);
  for (let number = 4; number <= 205; number++) {
    commit(`c${number}`, `c${number - 1}`);
    move('main', `c${number}`);
  }
  Array.from(store.history.deleteChanges(0, () => ({ changes: [] })));
  Array.from(store.history.deleteRefHistory(0));

  const isKept = (revision: string) => store.commits.has(REPOSITORY, revision);
  const some = ['c1', 'c2', 'c3', 'c4', 'c5', 'c6', 'gone', 'live'];
  expect(some.filter(isKept)).toEqual(['c2', 'c3', 'c6', 'live']);
  expect(store.refs.find({ repository: REPOSITORY, name: 'gone' })).toBeUndefined();
  commit('fork', 'c6');
  move('fork', 'fork');
  for (const branch of ['main', 'live', 'fork'])
    expect(ofRef(branch)).toMatchObject({ revision: 'c2', state: 'failed' });
});
