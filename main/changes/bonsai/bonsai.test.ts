import { expect, test } from 'vitest';
import { polling } from '../polling.fixture.ts';
import { startBonsai } from './bonsai.fixture.ts';

async function setUp() {
  const [source, bonsai] = await Promise.all([polling(), startBonsai()]);
  return {
    ...source,
    bonsai,
    open: (options = {}) => source.open({ type: 'bonsai', url: bonsai.url, ...options }),
    files: () => source.changes().map(({ files }) => files.join()),
    commit(file: string, log = `Mend ${file}`, secondsAgo = 0) {
      const date = source.clock.time / 1000 - secondsAgo;
      bonsai.rows.push({ who: 'dev%example.org', date, file, revision: `1.${bonsai.rows.length}`, log });
      source.clock.time += 1000;
    },
  };
}

test('the first poll only records, and later ones give each checkin once, oldest first', async () => {
  const { open, commit, changes, clock } = await setUp();
  commit('widget/old.c');
  const poller = await open({ prefix: 'widget' });
  await poller.poll();
  const committedAt = clock.time;
  commit('widget/a.c', 'Größe <1> & \x07more');
  commit('gadget/b.c');
  commit('widget/c.c');
  await poller.poll();
  await poller.poll();
  expect(changes()).toMatchObject([
    { who: 'dev@example.org', branch: 'HEAD', files: ['a.c'], comments: 'Größe <1> & more', committedAt },
    { files: ['c.c'] },
  ]);
});

test('a checkin that reaches Bonsai late, in parts, or while the master is down comes once', async () => {
  const { open, commit, files, clock } = await setUp();
  const poller = await open();
  await poller.poll();
  commit('a.c', 'One commit');
  await poller.poll();
  commit('lib/b.c', 'One commit');
  commit('late.c', 'Late', 600);
  await poller.poll();
  commit('down.c');
  clock.time += 86_400_000;
  const restarted = await open();
  await restarted.poll();
  await restarted.poll();
  expect(files()).toEqual(['a.c', 'late.c', 'lib/b.c', 'down.c']);
});

test('the query has the options, and a password goes in a header and is never shown', async () => {
  const { open, bonsai } = await setUp();
  const url = bonsai.url.replace('//', '//ci:s%40cret@');
  const poller = await open({ url, module: 'a&b', branch: 'STABLE', tree: 'main', cvsroot: '/srv/cvs' });
  bonsai.failure = { status: 503, body: '' };
  await expect(poller.poll()).rejects.toThrow('it answered 503 Service Unavailable');
  const [request] = bonsai.requests;
  expect(Object.fromEntries(new URL(request.url, url).searchParams)).toMatchObject({
    ...{ treeid: 'main', module: 'a&b', branch: 'STABLE', branchtype: 'match', cvsroot: '/srv/cvs' },
    ...{ date: 'explicit', xml: '1' },
  });
  expect(request.headers.authorization).toBe(`Basic ${btoa('ci:s@cret')}`);
  expect(`${poller.address} ${poller.error}`).not.toContain('cret');
});

test.for([
  ['<html><body>Sign in</body></html>', 'its answer is <html>, not <queryResults>'],
  ['<queryResults><ci who="dev" date="1799064000"><log>Cut', 'not well-formed XML'],
  ['', 'not well-formed XML'],
  ['<queryResults><ci who="dev" date="noon"/></queryResults>', 'a checkin with no author or date'],
])('the answer %j is an error, and no checkin is lost', async ([body, reason]) => {
  const { open, bonsai, commit, files } = await setUp();
  const poller = await open();
  await poller.poll();
  commit('a.c');
  bonsai.failure = { status: 200, body };
  await expect(poller.poll()).rejects.toThrow(reason);
  bonsai.failure = undefined;
  await poller.poll();
  expect([files(), poller.error]).toEqual([['a.c'], null]);
});

test.each([
  ['at the first poll', 0, ['after.c']],
  ['at a later poll', 1, ['meanwhile.c', 'after.c']],
])('a clock that was a year ahead %s does not end the polling', async (_when, earlierPolls, found) => {
  const { open, commit, files, clock } = await setUp();
  const year = 365 * 86_400;
  const poller = await open();
  if (earlierPolls > 0) await poller.poll();
  clock.time += year * 1000;
  await poller.poll();
  if (earlierPolls > 0) commit('meanwhile.c', 'Meanwhile', year);
  await poller.poll();
  clock.time -= year * 1000;
  await poller.poll();
  commit('after.c');
  await poller.poll();
  expect(files()).toEqual(found);
});
