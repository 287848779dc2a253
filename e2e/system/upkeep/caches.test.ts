import { expect, test } from 'vitest';
import { newFarm } from '../../support/farm-fixture.ts';

test('the command line lists and clears caches, of which a large one is restored whole', async () => {
  const farm = await newFarm();
  const make = (count: number) => `mkdir out && cd out && seq ${count} | split -l 1 -a 4 -d`;
  const builder = (count: number) => ({
    workers: 'here',
    steps: [
      'rm -rf out',
      { name: 'make', command: make(count), cache: { paths: 'out' } },
      `cat out/* | tr -d '\\n' > got && seq ${count} | tr -d '\\n' | cmp - got`,
    ],
  });
  const builders = { small: { ...builder(1), matrix: { n: [1] } }, large: builder(4100) };
  await farm.start(JSON.stringify({ workers: { here: { type: 'local' } }, builders }));
  for (const name of ['small-1', 'large']) await farm.build(name);
  expect(await farm.build('large')).toMatchObject({
    result: 'success',
    steps: [{}, { text: 'restored from the cache of large #1' }, {}],
  });

  const { stdout } = await farm.cli('cache', 'list');
  expect(stdout).toMatch(/^2 +large #1 +make +out +default +16(\.\d)? MiB +1 /m);
  expect(stdout).toMatch(/2 caches, .*\. The limit is 10 GiB\./);
  expect((await farm.cli('cache', 'list', '--builder', 'small')).stdout).toMatch(/small-1 #1[^]*1 cache,/);
  expect((await farm.cli('cache', 'clear', '--builder', '')).stdout).toBe('There is no such cache.');
  expect((await farm.cli('cache', 'clear')).stderr).toContain('Say which caches to delete');
  expect((await farm.cli('cache', 'clear', '9')).stderr).toContain('There is no cache 9.');
  expect((await farm.cli('cache', 'clear', '--builder', 'small')).stdout).toBe('Deleted 1 cache, 8 KiB.');
  expect((await farm.cli('cache', 'clear', '--all')).stdout).toContain('Deleted 1 cache');
  expect((await farm.cli('cache', 'list')).stdout).toBe('There are no caches.');
});
