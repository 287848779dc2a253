import { expect, test } from 'vitest';
import type { NewChange } from '../model/source/change.ts';
import { QueueHarness } from '../queue/queue-harness.fixture.ts';
import { PUSHED, receive } from './intake.ts';
import { stateOfPoller } from './poller-state.ts';

const [A, B, C] = ['a', 'b', 'c'].map((digit) => digit.repeat(40));

async function setUp(schedulers = 'quick: { type: change, branches: [main, topic], builders: [b] }') {
  const harness = await QueueHarness.open(`
    workers: { w: { type: local } }
    builders: { b: { workers: [w], steps: [{ command: make }] } }
    schedulers: { ${schedulers} }`);
  const { store } = harness;
  stateOfPoller(store, 'widget').set({ address: '', position: null, defaultBranch: 'main' });
  const submit = (changes: NewChange[]) => {
    const stored = changes.map((change) => store.changes.add(change, harness.clock.now()));
    harness.schedulers.onChange(...stored);
    return stored;
  };
  const by =
    (route: string) =>
    (...reports: (string | Partial<NewChange>)[]) => {
      const usual = { repository: 'widget', who: 'dev', branch: 'main', category: null, files: ['a.c'] };
      const changes = reports
        .map((report) => (typeof report === 'string' ? { revision: report } : report))
        .map((report) => ({ ...usual, comments: 'Mend', committedAt: 0, onDefaultBranch: false, ...report }));
      receive({ store, submit }, route, changes);
      harness.wait(1);
    };
  const built = (scheduler?: string) => harness.sets(scheduler).map(({ revision }) => revision);
  return { harness, built, hook: by(PUSHED), poll: by('git'), mail: by('maildir') };
}

test('a commit that comes by hook and by poll is built once, in either order', async () => {
  const { hook, poll, built } = await setUp();
  hook(A);
  poll(A, B);
  hook(B);
  expect(built()).toEqual([A, B]);
});

test.for([{ revision: A.slice(0, 7) }, { revision: A, branch: null }, { revision: A, repository: null }])(
  'a hook may say as little as %j',
  async (report) => {
    const { hook, poll, built } = await setUp();
    hook(report);
    poll(A);
    expect(built()).toHaveLength(1);
  },
);

test.for([
  [A, { revision: A, branch: 'topic' }],
  [A, { revision: A, repository: 'gadget' }],
  ['1234567', '12345678'],
  ['7', { revision: '7', repository: null }],
  ['HEAD', 'HEAD'],
])('%j and %j are two changes', async ([one, other]) => {
  const { hook, poll, built } = await setUp();
  poll(one);
  hook(other);
  expect(built()).toHaveLength(2);
});

test('a hook that repeats itself adds nothing, unless it has more to say', async () => {
  const { hook, built } = await setUp();
  hook(A);
  hook(A);
  expect(built()).toEqual([A]);
  hook({ revision: A, files: ['lib/b.c'] });
  expect(built()).toEqual([A, A]);
});

test('a branch that is moved back to a known commit is built again, once', async () => {
  const { hook, poll, built } = await setUp();
  for (const revision of [A, B, A]) for (const route of [hook, poll]) route(revision);
  for (const route of [poll, hook]) route(B);
  expect(built()).toEqual([A, B, A, B]);
});

test('commits that a hook left out join the build of the one it told of', async () => {
  const { hook, poll, harness } = await setUp();
  hook(B);
  poll(A, B, C);
  expect(harness.sets().map(({ revision, changes }) => [revision, changes.toSorted()])).toEqual([
    [B, [A, B]],
    [C, [C]],
  ]);
});

test('a scheduler that has not built the newer commit hears of the older, and builds the newer', async () => {
  const { hook, poll, built, harness } = await setUp(`
      quick: { type: change, builders: [b] },
      patient: { type: change, treeStableTimer: 60, builders: [b] },
      docs: { type: change, importantFiles: '*.md', builders: [b] }`);
  hook(B);
  poll({ revision: A, files: ['README.md'] }, B);
  harness.wait(60);
  expect(['quick', 'patient', 'docs'].map(built)).toEqual([[B], [B], [B]]);
});

test('mail about a CVS commit is matched by its author, message, files and time', async () => {
  const { mail, poll, built } = await setUp();
  const about = (file: string, committedAt: number) => ({ revision: null, files: [file], committedAt });
  mail(about('a.c', 2000));
  poll('1');
  poll({ revision: '3600', files: ['a.c', 'lib/b.c'], committedAt: 3_600_000 });
  mail(about('a.c', 3_601_000), about('lib/b.c', 3_601_000));
  expect(built()).toEqual([null, '3600']);
  mail(about('a.c', 7_200_000));
  mail(about('a.c', 7_200_000));
  expect(built()).toHaveLength(4);
});
