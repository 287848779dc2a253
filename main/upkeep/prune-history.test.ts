import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { packBlock } from '../../agent/protocol/output-block.ts';
import { findHome } from '../files/home.ts';
import { recordVerdict } from '../status/verdicts.fixture.ts';
import { checkIntegrity } from '../store/database/database-file.ts';
import type { Held } from '../store/history.ts';
import { openStore } from '../store/store.ts';
import { pruneHistory } from './prune-history.ts';

const DAY_MS = 86_400_000;
const NOW = 100 * DAY_MS;
const SOURCE = { repository: null, branch: null, revision: null };

function newHistory() {
  const home = findHome(mkdtempSync(join(tmpdir(), 'headrace-')));
  const store = openStore(home.database, () => undefined);
  onTestFinished(() => {
    store.close();
    rmSync(home.folder, { recursive: true });
  });
  const held = { changes: [], buildsets: [] };
  const hold = (ids: Partial<Held>) => Object.assign(held, ids);
  const submit = (submission = {}) => store.buildsets.add({ reason: '', builders: [], ...submission }, 0);

  /** A build of one step, with a log and an artifact of about `size` bytes each. */
  const add = ({ builder = 'a', day = 99, result = 'success', size = 1000, submission = {} } = {}) =>
    store.transaction(() => {
      const buildset = submit(submission);
      const number = store.builds.nextNumber(builder);
      const fields = {
        builder,
        number,
        worker: 'w',
        buildset,
        reason: '',
        kind: store.buildsets.get(buildset).kind,
        trust: 'trusted',
        submittedAt: 0,
        startedAt: 0,
      };
      const build = store.builds.add({ ...fields, ...SOURCE, waitedFor: '' }, {}, {}, [buildset]);
      store.steps.addAll(build.id, [{ name: 'make', type: 'shell' }]);
      const [{ id: step }] = store.steps.ofBuild(build.id);
      for (let left = size; left > 0; left -= 100_000) {
        const bytes = randomBytes(Math.min(left, 100_000));
        store.logs.append(step, 'stdio', 1, packBlock([{ stream: 'stdout', time: 0, bytes }]));
      }
      mkdirSync(store.artifacts.folderOf(build.id), { recursive: true });
      writeFileSync(store.artifacts.fileOf(build.id, 'out'), '');
      store.artifacts.add(build.id, step, { path: 'out', size, executable: false, isFolder: false });
      if (result !== 'running') {
        store.builds.finish(build, { result, text: '', finishedAt: day * DAY_MS });
        recordVerdict(store, build.id);
        store.buildsets.update(buildset, { result, finishedAt: day * DAY_MS });
      }
      return { ...build, step };
    });

  const builds = () => store.builds.list({ before: 1e9, limit: 1000 }).toReversed();
  const labels = (some) => some.map(({ builder, number }) => builder + number).join(' ');
  const has = {
    builds: () => true,
    logs: ({ id }) => !store.logs.ofStep(store.steps.ofBuild(id)[0].id)[0].deleted,
    artifacts: ({ id }) => store.artifacts.countFiles(id) > 0 || existsSync(store.artifacts.folderOf(id)),
  };
  return {
    hold,
    home,
    store,
    submit,
    add,
    left: (kind = 'builds') => labels(builds().filter(has[kind])),
    async prune(retention) {
      await pruneHistory(
        { store, home, signal: new AbortController().signal, held: () => held },
        retention,
        NOW,
      );
      await checkIntegrity(home.database);
    },
  };
}

const NOTHING = { builds: { maxCount: 0 } };

test.each([
  ['builds', {}, 'a1 b1 a2 b2 a3 b3'],
  ['builds', { maxCount: 2 }, 'a2 b2 a3 b3'],
  ['builds', { maxAge: 25 * 86_400 }, 'a2 b2 a3 b3'],
  ['builds', { maxSize: 7000 }, 'b2 a3 b3'],
  ['logs', { maxCount: 1 }, 'a3 b3'],
  ['logs', { maxSize: 3500, maxCount: 9 }, 'b2 a3 b3'],
  ['artifacts', { maxAge: 25 * 86_400 }, 'a2 b2 a3 b3'],
  ['artifacts', { maxSize: 5000 }, 'b1 a2 b2 a3 b3'],
])('of %s limited by %j, %s are left', async (kind, limits, expected) => {
  const { add, prune, left } = newHistory();
  for (const day of [70, 80, 90]) for (const builder of ['a', 'b']) add({ builder, day });
  await prune({ [kind]: limits });
  for (const each of ['builds', 'logs', 'artifacts'])
    expect(left(each), each).toBe(kind === 'builds' || each === kind ? expected : 'a1 b1 a2 b2 a3 b3');
});

test('a pinned build, a running one, the last verdict and the newest stay whole', async () => {
  const { store, add, prune, left } = newHistory();
  store.builds.setPinned(add().id, true);
  for (const result of ['running', 'success', 'failure', 'cancelled', 'cancelled']) add({ result });
  await prune(NOTHING);
  expect([left(), left('logs'), left('artifacts')]).toEqual(Array(3).fill('a1 a2 a4 a6'));
});

test.each([
  ['its parent', ({ step }) => ({ parent: { step, waits: false } })],
  ['its upstream', ({ buildset }) => ({ sameSourceAs: buildset })],
  ['what it rebuilds', ({ buildset }) => ({ rebuildOf: buildset })],
])('an unfinished set keeps %s, and what that came from', async (_what, link) => {
  const { store, submit, add, prune, left } = newHistory();
  const waiting = submit(link(add({ submission: { sameSourceAs: add().buildset } })));
  add();
  add();
  await prune(NOTHING);
  expect(left('artifacts')).toBe('a1 a2 a4');

  store.buildsets.update(waiting, { result: 'cancelled', finishedAt: 0 });
  await prune(NOTHING);
  expect(left()).toBe('a4');
  expect([1, 2, waiting].map((id) => store.buildsets.find(id))).toEqual([undefined, undefined, undefined]);
});

test('a running parent keeps its finished children', async () => {
  const { add, prune, left } = newHistory();
  const { step } = add({ builder: 'p', result: 'running' });
  add({ submission: { parent: { step, waits: true } } });
  add();
  await prune(NOTHING);
  expect(left()).toBe('p1 a1 a2');
});

test("changes and patches go with their builds, but not those in a scheduler's state", async () => {
  const { store, submit, add, prune, hold } = newHistory();
  const change = { ...SOURCE, who: '', category: null, comments: '', committedAt: 0, files: [] };
  const [gone, held, built] = [1, 2, 3].map(
    () => store.changes.add({ ...change, onDefaultBranch: true }, 0).id,
  );
  hold({ changes: [held] });
  const patch = store.patches.add({ repository: 'r', base: 'b', data: Buffer.from('diff') });
  add({ submission: { changes: [gone, held], patch } });
  add({ submission: { changes: [built] } });

  await prune(NOTHING);
  expect(store.changes.ids({ before: 9, limit: 9 })).toEqual([built, held]);
  expect(() => store.patches.get(patch)).toThrow('no patch');
  expect(store.buildsets.changeIds(submit({ changes: [gone, held] }))).toEqual([held]);
});

test('where a scheduler may hold anything, only the sets that it is never told of go', async () => {
  const { store, submit, add, prune, hold } = newHistory();
  const change = { ...SOURCE, who: '', category: null, comments: '', committedAt: 0, files: [] };
  const { id } = store.changes.add({ ...change, onDefaultBranch: true }, 0);
  const patch = store.patches.add({ repository: 'r', base: 'b', data: Buffer.from('diff') });
  const sets = [submit(), submit({ patch })];
  for (const set of sets) store.buildsets.update(set, { result: 'cancelled', finishedAt: 1 });
  add();
  add();
  hold({ changes: 'all', buildsets: 'all' });

  await prune(NOTHING);
  expect(store.changes.exists(id)).toBe(true);
  expect(sets.map((set) => store.buildsets.find(set) !== undefined)).toEqual([true, false]);
});

test('the room of a deleted log goes back to the disk', async () => {
  const { home, add, prune } = newHistory();
  add({ size: 10_000_000 });
  add();
  expect(statSync(home.database).size).toBeGreaterThan(10_000_000);
  await prune({ logs: { maxSize: 5000 } });
  const empty = join(home.folder, 'empty.db');
  openStore(empty, () => undefined).close();
  expect(statSync(home.database).size).toBeLessThan(statSync(empty).size + 50_000);
});

test('the use of the disk follows what is added, replaced and deleted', () => {
  const { store, add } = newHistory();
  const [first, second] = [add({ size: 1000 }), add({ size: 5000 })];
  const [newer, older] = store.history.buildSizes({ before: 1e9, limit: 2 });
  expect(store.history.usage()).toEqual({ logs: older.logs + newer.logs, artifacts: 6000 });
  store.artifacts.add(first.id, first.step, { path: 'out', size: 200, executable: false, isFolder: false });
  Array.from(store.history.deleteLogs(first.id));
  expect(store.history.usage()).toEqual({ logs: newer.logs, artifacts: 5200 });
  store.history.deleteBuild(second.id);
  expect(store.history.usage()).toEqual({ logs: 0, artifacts: 200 });
});

test("builds of pull requests and tags do not push out a branch's history", async () => {
  const { add, prune, left } = newHistory();
  for (const branch of ['main', 'main', 'refs/tags/v1', ...Array(4).fill('refs/pull/7/head')])
    add({ submission: { branch } });
  await prune({ builds: { maxCount: 3 } });
  expect(left()).toBe('a1 a2 a3 a5 a6 a7');
});
