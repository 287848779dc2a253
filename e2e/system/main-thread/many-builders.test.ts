import { beforeAll, expect, test } from 'vitest';
import { sharedFarm } from '../../support/farm-fixture.ts';

const names = Array.from({ length: 2000 }, (_, at) => `b${at}`);
const builders = Object.fromEntries(
  names.map((name) => [name, { workers: 'here', steps: [{ command: 'true' }] }]),
);
const farm = await sharedFarm();

beforeAll(
  async () => void (await farm.start(JSON.stringify({ workers: { here: { type: 'local' } }, builders }))),
);

const get = (route: string) =>
  fetch(farm.url + route, { headers: { authorization: `Bearer ${farm.token}` } });

/** An answer that is made in one piece has a length instead. */
const isChunked = ({ headers }: Response) => headers.get('transfer-encoding') === 'chunked';

test('a list of 2,000 builders is whole, and is sent in chunks, unlike a single builder', async () => {
  const [all, one] = [await get('/api/v1/builders'), await get('/api/v1/builders/b0')];
  expect([all, one].map(isChunked)).toEqual([true, false]);
  expect(await all.json()).toMatchObject({ items: names.map((name) => ({ name })), next: null });
});

test('the metrics of 2,000 builders are whole, and are sent in chunks', async () => {
  const response = await get('/metrics');
  expect(isChunked(response)).toBe(true);
  expect((await response.text()).match(/^headrace_builder_queued_requests\{.*/gm)).toEqual(
    names.map((name) => `headrace_builder_queued_requests{builder="${name}"} 0`),
  );
});
