import { mkdir, readdir, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { polling } from '../polling.fixture.ts';

const commit = (revision: number, file = 'trunk/a.c') =>
  `From: dev@example.org\n\nAuthor: dev\nNew Revision: ${revision}\n\nModified:\n   ${file}\nLog:\nMend\n`;

async function setUp(functions = {}) {
  const source = await polling(functions);
  const path = (...names: string[]) => join(source.home, 'mail', ...names);
  for (const folder of ['new', 'tmp']) await mkdir(path(folder), { recursive: true });
  return {
    ...source,
    path,
    open: (options = {}, instead = {}) =>
      source.open({ type: 'maildir', maildir: 'mail', ...options }, instead),
    revisions: () => source.changes().map(({ revision }) => Number(revision)),
    async deliver(name: string, message: string) {
      await writeFile(path('tmp', name), message);
      await rename(path('tmp', name), path('new', name));
    },
  };
}

test('a backlog is taken in the order of its delivery, and put away', async () => {
  const { open, deliver, revisions, path } = await setUp();
  const numbers = Array.from({ length: 120 }, (_, index) => index + 1);
  for (const number of numbers) await deliver(`${number}.host`, commit(number));
  await (await open()).poll();
  expect(revisions()).toEqual(numbers);
  expect([await readdir(path('new')), (await readdir(path('cur'))).length]).toEqual([[], 120]);
});

test('a message is noticed without waiting for the next poll', async () => {
  const { open, deliver, revisions } = await setUp();
  await (await open({ pollInterval: '1h' })).poll();
  await deliver('1', commit(1));
  await expect.poll(revisions).toEqual([1]);
});

test('a prefix narrows a change, and a commit outside it is put away with no complaint', async () => {
  const { open, deliver, changes, path } = await setUp();
  await deliver('1', commit(1, 'branches/stable/a.c'));
  await deliver('2', commit(2, 'branches/stable-2/b.c'));
  const poller = await open({ prefix: '/branches/stable', branch: 'stable', category: 'mail' });
  await poller.poll();
  expect(changes()).toMatchObject([{ files: ['a.c'], branch: 'stable', category: 'mail' }]);
  expect([poller.error, await readdir(path('new'))]).toEqual([null, []]);
});

test('a message that cannot be read stays, is reported, holds up no other, and is tried again', async () => {
  const { open, deliver, revisions, path } = await setUp();
  await deliver('1', 'Subject: Lunch?\n\nAt noon.');
  await deliver('2', commit(2));
  const mistaken = await open({ format: 'syncmail' });
  await mistaken.poll();
  expect(mistaken.error).toMatch(
    /^2 messages cannot be read.*\nFile 1: .*Lunch\?.*\nFile 2: its format is svn/,
  );

  const poller = await open({ format: 'svn' });
  await poller.poll();
  await poller.poll();
  expect([revisions(), await readdir(path('new'))]).toEqual([[2], ['1']]);
  expect(poller.error).toContain(`1 message cannot be read, and is kept in ${path('new')}.`);

  await deliver('1', commit(3));
  await poller.poll();
  expect([revisions(), poller.error]).toEqual([[2, 3], null]);
});

test('a crash before a change is stored loses nothing, and one after doubles nothing', async () => {
  const { open, deliver, revisions, path } = await setUp();
  await deliver('1', commit(1));
  const dying = await open({}, { acknowledge: () => Promise.reject(new Error('killed')) });
  await expect(dying.poll()).rejects.toThrow('killed');
  expect([revisions(), await readdir(path('new'))]).toEqual([[1], ['1']]);

  await deliver('2', commit(2));
  const closed = await open();
  const interrupted = closed.poll();
  await new Promise(setImmediate);
  await Promise.all([closed.close(), interrupted]);
  expect(await readdir(path('new'))).toContain('2');

  await (await open()).poll();
  expect([revisions(), await readdir(path('new'))]).toEqual([[1, 2], []]);
});

test('a message that is put back is read again', async () => {
  const { open, deliver, revisions, path } = await setUp();
  await deliver('1', commit(1));
  const poller = await open();
  await poller.poll();
  await rename(path('cur', '1'), path('new', '1'));
  await poller.poll();
  expect(revisions()).toEqual([1, 1]);
});

test('a huge diff is not read', async () => {
  const { open, deliver, changes } = await setUp();
  await deliver(
    '1',
    `${commit(1)}\nModified: trunk/a.c\n${'='.repeat(67)}\n${`+${'x'.repeat(99)}\n`.repeat(50_000)}`,
  );
  await (await open()).poll();
  expect(changes()).toMatchObject([{ comments: 'Mend' }]);
});

test('a list of files that is too long to read is never cut without a word', async () => {
  const { open, deliver, changes } = await setUp();
  const listing = (folder: string) => `   ${folder}/${'x'.repeat(1000)}\n`.repeat(600);
  const logFirst = (files: string) =>
    `From: dev@example.org\n\nNew Revision: 1\n\nLog:\nMend\n\nAdded:\n${files}`;
  await deliver('1', logFirst(listing('trunk')));
  await deliver('2', logFirst(`${listing('vendor')}   trunk/a.c\n`));
  await deliver('3', commit(3, listing('trunk').trim()));
  const poller = await open({ prefix: 'trunk' });
  await poller.poll();
  expect(changes()).toMatchObject([{ comments: expect.stringMatching(/^Mend\n\n.Files may be missing/) }]);
  expect(poller.error).toMatch(/File 2: only its first 512 KiB are read.*\nFile 3: only its first/);
});

test("a plugin's parser is given the decoded message, and its errors are reported", async () => {
  const { open, deliver, changes } = await setUp({
    mine({ subject, from, headers, text }) {
      if (subject === 'throw') throw new Error('no good');
      if (subject === 'wrong') return { files: [] };
      return subject === 'größe'
        ? { who: from.address, revision: headers['x-id'], files: [text.trim()] }
        : null;
    },
  });
  await deliver('1', 'From: dev@example.org\nX-Id: abc\nSubject: =?utf-8?Q?gr=C3=B6=C3=9Fe?=\n\nsrc/a.c\n');
  for (const subject of ['other', 'throw', 'wrong']) await deliver(subject, `Subject: ${subject}\n\n`);
  const poller = await open({ parser: 'mine', prefix: 'src/' });
  await poller.poll();
  expect(changes()).toMatchObject([{ who: 'dev@example.org', revision: 'abc', files: ['a.c'] }]);
  expect(poller.error).toMatch(
    /other: the parser does not know it.*\nFile throw: no good.*\nFile wrong: .*who" is missing/,
  );
});

test('a folder that is no maildir is named, with the remedy', async () => {
  const { open } = await setUp();
  await expect((await open({ maildir: 'typo' })).poll()).rejects.toThrow(
    /There is no .*typo.new\. .*mkdir -p/,
  );
});
