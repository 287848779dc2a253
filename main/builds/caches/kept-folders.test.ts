import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { BuildHarness } from '../build-harness.fixture.ts';
import { farmWith, PULL_REQUEST } from './caches.fixture.ts';

/** Each build adds its number to a kept file and to one that is not kept, and prints both. */
function builder(mode: string) {
  const command =
    'mkdir -p .cache/cc; for f in .cache/cc/seen other; do echo %(buildnumber)s >> $f; done; echo $(cat .cache/cc/seen)';
  return {
    workers: 'left',
    keep: ['.cache/cc/'],
    steps: [
      { type: 'checkout', mode },
      { name: 'show', command },
    ],
  };
}

async function seen(farm: BuildHarness, body = {}): Promise<string> {
  return (await farm.text(await farm.build('a', body), 'show')).trim();
}

test('a kept folder, and nothing else, survives a clean checkout, but not a clean force', async () => {
  const { farm } = await farmWith({ a: builder('copy') });
  expect([await seen(farm), await seen(farm)]).toEqual(['1', '1 2']);
  expect(await readFile(join(farm.home, 'workers/left/a/build/other'), 'utf8')).toBe('2\n');
  expect([await seen(farm, { clean: true }), await seen(farm)]).toEqual(['3', '3 4']);
});

test.for(['clobber', 'update'])(
  'in mode %s, a kept folder starts those of lower levels, and gets nothing back',
  async (mode) => {
    const { farm } = await farmWith({ a: builder(mode) });
    const builds = [];
    for (const body of [
      {},
      PULL_REQUEST,
      { branch: 'topic' },
      {},
      { branch: 'topic' },
      PULL_REQUEST,
      { branch: 'main' },
    ])
      builds.push(await seen(farm, body));
    expect(builds).toEqual(['1', '1 2', '1 3', '1 4', '1 3 5', '1 2 6', '1 4 7']);
  },
);

test("a tracked file in a kept folder is the commit's", async () => {
  const show = {
    name: 'show',
    command: 'cat data/*; echo edited > data/tracked; echo kept > data/untracked',
  };
  const { farm, repository } = await farmWith({
    a: { workers: 'left', keep: 'data', steps: [{ type: 'checkout', mode: 'copy' }, show] },
  });
  await repository.commit({ 'data/tracked': 'committed\n' });
  await farm.build('a');
  expect(await seen(farm)).toBe('committed\nkept');
});

test('what a build without keep leaves at that path is not taken for the kept folder', async () => {
  const { farm } = await farmWith({ a: builder('clobber') });
  const config = await readFile(join(farm.home, 'farm.yaml'), 'utf8');
  await farm.build('a');
  await farm.reconfigure(config.replace('"keep":[".cache/cc/"],', ''));
  expect(await seen(farm, { branch: 'topic' })).toBe('2');
  await farm.reconfigure(config);
  expect(await seen(farm)).toBe('3');
});
