import { beforeAll, expect, test } from 'vitest';
import { readJob } from '../../../main/try/job.ts';
import { sharedFarm } from '../../support/farm-fixture.ts';

const FARM =
  'workers: { here: { type: local } }\nbuilders:\n  b: { workers: here, steps: [{ command: "true" }] }\n';
const farm = await sharedFarm();

beforeAll(async () => void (await farm.start(FARM)));

const keys = (count: number) => Object.fromEntries(Array.from({ length: count }, (_, at) => [`k${at}`, 1]));

async function post(route: string, body: string) {
  const response = await fetch(`${farm.url}/api/v1${route}`, {
    method: 'POST',
    headers: { authorization: `Bearer ${farm.token}`, 'content-type': 'application/json' },
    body,
  });
  return { status: response.status, text: await response.text() };
}

test('every route that takes JSON refuses a huge body in a few words', async () => {
  const { paths } = await farm.client.get<{
    paths: Record<string, { post?: { requestBody?: { content: object } } }>;
  }>('/openapi.json');
  const routes = Object.keys(paths).filter(
    (route) => paths[route].post?.requestBody?.content['application/json'],
  );
  expect(routes.length).toBeGreaterThan(20);
  const bodies = [JSON.stringify(keys(30_000)), '['.repeat(1000)];
  for (const route of routes) {
    for (const body of bodies) {
      const { status, text } = await post(route.replace('/api/v1', '').replace(/\{\w+\}/g, '1'), body);
      expect([route, status, text.length < 200]).toEqual([route, 413, true]);
    }
  }
});

test.each([
  ['300,000 properties', '/builders/b/force', { properties: keys(300_000) }, 413, /limit of 25,000 fields/],
  [
    '2,001 properties',
    '/builders/b/force',
    { properties: keys(2001) },
    400,
    /there are 2001, and the limit is 2000/,
  ],
  ['a try of 2,001 properties', '/try', { patch: '', properties: keys(2001) }, 400, /the limit is 2000/],
  ['20,000 unknown keys', '/builders/b/force', keys(20_000), 400, /there is no field/],
  ['300,000 wrong items', '/changes', { who: 'ann', files: Array(300_000).fill(1) }, 400, /files\.0/],
  ['100 wrong items', '/changes', { who: 'ann', files: Array(100).fill(1) }, 400, /There are 95 more errors/],
  [
    'a name of a megabyte',
    '/config/edits',
    { section: 'x'.repeat(2 ** 20), name: 'a', value: {} },
    404,
    /no section/,
  ],
])('the error for %s is short', async (_name, route, body, status, words) => {
  const answer = await post(route, JSON.stringify(body));
  expect(answer).toEqual({ status, text: expect.stringMatching(words) });
  expect(answer.text.length).toBeLessThan(1000);
});

test('the most properties that a force may have reach its build', async () => {
  expect((await farm.build('b', { properties: keys(2000) })).properties).toMatchObject(keys(2000));
});

test('a job file is refused as briefly', () => {
  const job = (fields: object) => () => readJob(Buffer.from(`${JSON.stringify(fields)}\npatch`));
  expect(job(keys(300_000))).toThrow('longer than the limit of 64 KiB');
  expect(job(keys(3000))).toThrow(/^.{1,300}$/);
  expect(job({ properties: keys(2001) })).toThrow('the limit is 2000');
});

test('the built master checks a large farm.yaml on its other thread', async () => {
  const text = `${FARM}${'# padding\n'.repeat(5000)}lokcs: {}\n`;
  expect(await farm.client.post('/config/check', { text })).toMatchObject({
    items: [{ line: 5004, message: expect.stringContaining('Did you mean "locks"?') }],
  });
});
