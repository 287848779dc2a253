import { expect, test } from 'vitest';
import { announcementOf, asBody, summaryOf } from './announcement.ts';

const build = { builder: 'full', number: 7, worker: 'box', result: 'failure', text: 'why', try: false };

const ofBuild = (change) => announcementOf({ type: 'build', build: { ...build, ...change } }, []);
const ofSet = (change) =>
  announcementOf({ type: 'buildset', buildset: { id: 3, try: true, builds: [], ...change } }, []);

function ofBuilder(before, now) {
  const builder = (number, result) => ({ name: 'full', lastBuild: result && { ...build, number, result } });
  return announcementOf({ type: 'builder', builder: builder(8, now) }, [builder(7, before)]);
}

test.each(['failure', 'exception'])('a build that ends in %s is announced, unless it is a try', (result) => {
  expect(ofBuild({ result })).toMatchObject({
    kind: 'failed',
    title: 'full #7 failed',
    path: '/builders/full/builds/7',
    failed: { builder: 'full', number: 7 },
  });
  expect(ofBuild({ result, try: true })).toBeUndefined();
});

test.each([null, 'success', 'warnings', 'cancelled'])('the result %s is not announced', (result) => {
  expect(ofBuild({ result })).toBeUndefined();
});

test.each([
  ['failure', 'success', 'full is fixed'],
  ['exception', 'warnings', 'full is fixed'],
  ['failure', 'failure', undefined],
  ['success', 'success', undefined],
  [null, 'success', undefined],
])('after %s, %s is announced as: %s', (before, now, title) => {
  expect(ofBuilder(before, now)?.title).toBe(title);
});

test('a pass on another branch fixes nothing', () => {
  const builder = (result, branch) => ({ name: 'full', lastBuild: { ...build, result, branch } });
  const event = { type: 'builder', builder: builder('success', 'release') };
  expect(announcementOf(event, [builder('failure', 'main')])).toBeUndefined();
});

test('a culprit is named with its author and what it broke, and its bisection builds are not announced', () => {
  const culprit = { revision: '0123456789abcdef', summary: 'Add one more', who: 'breaker <b@example.org>' };
  const problem = {
    id: 7,
    builder: 'full',
    branch: 'main',
    step: 'test',
    suite: 'sums',
    test: 'adds',
    culprit,
  };
  expect(announcementOf({ type: 'culprit', problems: [problem, problem] }, [])).toEqual({
    kind: 'culprit',
    title: '0123456789 broke full',
    body: 'breaker: "Add one more" broke sums › adds and 1 more.',
    path: '/problems/7',
    work: { builder: 'full', branch: 'main', authors: [culprit.who] },
  });
  const bisectionBuild = { builder: 'full', number: 3, result: 'failure', bisect: true };
  expect(announcementOf({ type: 'build', build: bisectionBuild }, [])).toBeUndefined();
});

test('a try is announced once it has finished, with the builders that failed', () => {
  const builds = [{ builder: 'quick', number: 1, result: 'success' }, build];
  expect(ofSet({ result: 'failure', builds })).toMatchObject({
    title: 'Your try failed',
    body: 'On full.',
    path: '/buildsets/3',
    failed: build,
  });
  expect(ofSet({ result: 'success', builds: builds.slice(0, 1) })).toMatchObject({
    title: 'Your try passed',
  });
  for (const change of [{ result: null }, { result: 'cancelled' }, { result: 'failure', try: false }])
    expect(ofSet(change)).toBeUndefined();
});

test('a worker that goes missing and takes builds with it is announced once', () => {
  const missing = announcementOf({ type: 'missing', worker: { name: 'box', error: 'No route.' } }, []);
  expect(
    summaryOf([missing, ofBuild({ result: 'retry' }), ofBuild({ result: 'retry', number: 8 })]),
  ).toMatchObject({
    kind: 'worker',
    title: 'The worker box is missing',
    body: 'No route.',
  });
});

test('a burst is counted, and begins with the worst', () => {
  const burst = [ofBuilder('failure', 'success'), { ...ofBuild({}), body: 'test' }, ofBuild({ number: 9 })];
  expect(summaryOf(burst)).toMatchObject({
    title: '2 builds failed, 1 builder fixed',
    body: 'full #7 failed: test · full #9 failed · full is fixed',
    path: '/',
  });
});

test('a long text becomes one short line, cut between characters', () => {
  expect(asBody(`ab\n${'💥'.repeat(500)}`, 'darwin')).toBe(`ab ${'💥'.repeat(197)}…`);
});

test('markup is escaped only where it would be read', () => {
  expect(asBody('<b>a &lt; b</b>', 'linux')).toBe('&lt;b&gt;a &amp;lt; b&lt;/b&gt;');
  expect(asBody('<b>a & b</b>', 'darwin')).toBe('<b>a & b</b>');
});
