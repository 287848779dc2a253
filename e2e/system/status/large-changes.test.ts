import { beforeAll, expect, test } from 'vitest';
import type { FarmEvent } from '../../../main/model/events.ts';
import type { BuildView } from '../../../main/model/views/builds/build.ts';
import type { ChangeView } from '../../../main/model/views/starting/change.ts';
import { sharedFarm } from '../../support/farm-fixture.ts';

const FARM = `
workers: { here: { type: local } }
schedulers: { all: { type: change, builders: [x] } }
builders: { x: { workers: [here], steps: [{ command: 'true' }] } }
`;
const files = Array.from({ length: 50_000 }, (_, at) => `vendor/${at}.js`);
const comments = 'Vendor everything\n'.repeat(10_000);
const changes = [
  { who: 'ada', revision: 'r1', files: ['a', 'b'], comments: 'Prepare' },
  { who: 'zoe', revision: 'r2', files, comments },
];

const farm = await sharedFarm();
const heard: Record<string, FarmEvent[]> = {};

beforeAll(async () => {
  await farm.start(FARM);
  const readers = Object.entries({ whole: {}, few: { files: 3 } }).map(([name, limits]) => ({
    events: farm.client.events(undefined, limits),
    into: (heard[name] = [] as FarmEvent[]),
  }));
  for (const { events } of readers) await events.next();
  await farm.client.post('/pushes', { changes });
  for (const { events, into } of readers) {
    for await (const event of events) {
      into.push(event);
      if (event.type === 'build' && event.build.result !== null) break;
    }
  }
});

const filesIn = ({ changes }: BuildView) => changes.map((change) => change.files);

test.each(['/builds', '/builders/x/builds', '/workers/here/builds'])(
  '%s gives every file, or as many for each build as are asked for',
  async (route) => {
    const [whole] = await farm.list<BuildView>(route);
    expect(filesIn(whole)).toEqual([['a', 'b'], files]);
    const [few] = await farm.list<BuildView>(`${route}?files=3`);
    expect(filesIn(few)).toEqual([['a', 'b'], ['vendor/0.js']]);
    expect(few).toMatchObject({
      fileCount: 50_002,
      changes: [{ fileCount: 2 }, { fileCount: 50_000, comments }],
    });
  },
);

test('a build gives its newest changes and the start of their messages, and still blames everyone', async () => {
  expect(await farm.client.get('/builders/x/builds/1?files=0&changes=1&comments=7')).toMatchObject({
    blame: ['ada', 'zoe'],
    changeCount: 2,
    changes: [{ who: 'zoe', files: [], comments: 'Vendor…', commentsLength: comments.length }],
  });
});

test('the changes, the waterfall and the grid take the limit for each change', async () => {
  const few = { files: files.slice(0, 3), fileCount: 50_000 };
  const both = [few, { files: ['a', 'b'], fileCount: 2 }];
  expect(await farm.list('/changes?files=3')).toMatchObject(both);
  expect(await farm.client.get('/changes/2?files=3')).toMatchObject(few);
  expect(await farm.client.get('/waterfall?files=3')).toMatchObject({ changes: both });
  expect(await farm.list('/grid?files=3')).toMatchObject([{ change: few }]);
});

test('each reader of the events gets as many files as it asked for', () => {
  const counts = (events: FarmEvent[]) => ({
    changes: events.flatMap((event) => (event.type === 'change' ? event.change.files.length : [])),
    build: events
      .slice(-1)
      .flatMap((event) => (event.type === 'build' ? filesIn(event.build) : []))
      .map(({ length }) => length),
  });
  expect(counts(heard.whole)).toEqual({ changes: [2, 50_000], build: [2, 50_000] });
  expect(counts(heard.few)).toEqual({ changes: [2, 3], build: [2, 1] });
});

test('a whole answer is streamed', async () => {
  const { headers, body } = await fetch(`${farm.url}/api/v1/builds`, {
    headers: { authorization: `Bearer ${farm.token}` },
  });
  await body?.cancel();
  expect(headers.get('transfer-encoding')).toBe('chunked');
});

test('the command line prints every file as JSON', async () => {
  const { items } = JSON.parse((await farm.cli('changes', '--json')).stdout) as { items: ChangeView[] };
  expect(items[0].files).toEqual(files);
});

test.each(['files=-1', 'files=many', 'changes=1.5', 'comments=0'])(
  '?%s is refused by name',
  async (query) => {
    await expect(farm.client.get(`/builds?${query}`)).rejects.toThrow(query.split('=')[0]);
  },
);
