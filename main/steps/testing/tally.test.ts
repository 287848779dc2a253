import { expect, test } from 'vitest';
import { Tally } from './tally.ts';

test.each([
  ['many tests', 1200, undefined, 200],
  ['tests with much output', 40, 'x'.repeat(64 * 1024), 16],
])('%s that come at once go on in batches, and in order', async (_kind, count, output, batch) => {
  const names: string[] = [];
  const tally = new Tally({ addTest: ({ name }) => names.push(name) });
  const all = Array.from({ length: count }, (_, at) => String(at));
  for (const name of all) tally.add({ suite: '', name, status: 'failed', output });
  tally.passOnBatch();
  expect(names).toHaveLength(batch);
  await tally.passOnAll();
  expect(names).toEqual(all);
});
