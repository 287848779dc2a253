import { expect, test } from 'vitest';
import type { NewChange } from '../model/source/change.ts';
import { QueueHarness, farmOf } from '../queue/queue-harness.fixture.ts';

const filesOf = (prefix: string, length: number) =>
  Array.from({ length }, (_, at) => `${prefix}/file-${at}.c`);

function changeOf(fields: Partial<NewChange>): NewChange {
  const source = { repository: null, revision: null, branch: null, onDefaultBranch: true, category: null };
  return { ...source, who: 'ada', files: [], comments: '', committedAt: 0, ...fields };
}

test('an excerpt has as much as was asked for, whatever was asked before', async () => {
  const { changes } = (await QueueHarness.open(farmOf({ x: {} }))).store;
  const [files, comments] = [filesOf('a', 300), 'é'.repeat(20_000)];
  const { id } = changes.add(changeOf({ files, comments }), 0);
  for (const size of [2, 101, 100, 0, Infinity])
    expect(changes.excerpt(id, { files: size, comments: 3 })).toMatchObject({
      files: files.slice(0, size),
      fileCount: 300,
      comments: 'éé…',
      commentsLength: 20_000,
    });
  expect(changes.excerpt(id, { files: 0, comments: Infinity })?.comments).toBe(comments);
});

test('nothing remains of a large change that was rolled back', async () => {
  const { store } = await QueueHarness.open(farmOf({ x: {} }));
  const addAndFail = () => {
    store.changes.excerpt(store.changes.add(changeOf({ files: filesOf('a', 300) }), 0).id);
    throw new Error('undone');
  };
  expect(() => store.transaction(addAndFail)).toThrow('undone');
  expect(store.changes.excerpt(1)).toBeUndefined();
  store.changes.add(changeOf({ files: ['b'] }), 0);
  expect(store.changes.excerpt(1)?.files).toEqual(['b']);
});

test("a commit that is heard of late joins a build's summary and its files", async () => {
  const desk = await QueueHarness.open(farmOf({ x: {} }));
  const { changes } = desk.store;
  const newer = changes.add(changeOf({ who: 'zoe', files: filesOf('a', 2000), committedAt: 9 }), 0).id;
  desk.force('x', { changes: [newer] });
  const { id } = desk.build('x #1');
  expect(changes.ofBuild(id)).toEqual({
    ids: [newer],
    authors: ['zoe'],
    fileCount: 2000,
    lastCommittedAt: 9,
  });
  // A plugin may do as it likes with its list.
  changes.filesOfBuild(id).pop();
  expect(changes.filesOfBuild(id)).toEqual(filesOf('a', 2000));

  const late = changes.add(changeOf({ files: ['a/file-0.c', 'b'], overtakenBy: newer }), 0).id;
  expect(changes.ofBuild(id)).toMatchObject({ ids: [newer, late], authors: ['ada', 'zoe'], fileCount: 2002 });
  expect(changes.filesOfBuild(id)).toEqual([...filesOf('a', 2000), 'b']);
});
