import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { GridRow, WaterfallView } from '../../../main/model/views/builds/activity.ts';
import type { BuildReference } from '../../../main/model/views/fields.ts';
import type { LogMatchesView } from '../../../main/model/views/builds/log.ts';
import { newFarm, startFarm } from '../../support/farm-fixture.ts';
import { TestRepository } from '../../support/git-repository.ts';

const label = ({ builder, number }: BuildReference) => `${builder}#${number}`;

test('builds are filtered by builder and branch, and the grid keeps revisions in their first order', async () => {
  const farm = await newFarm();
  const repository = await TestRepository.create(join(farm.folder, 'widget'));
  const old = await repository.commit({ file: 'old' });
  const tip = await repository.commit({ file: 'new' });
  await farm.start(`
repositories: { widget: { type: git, url: ../widget, pollInterval: 1h } }
workers: { here: { type: local } }
builders:
  a: { workers: [here], steps: [{ type: checkout }] }
  b: { workers: [here], steps: [{ type: checkout }] }
`);
  await farm.build('a', { revision: old });
  await farm.build('b', { branch: 'main' });
  await farm.build('a', { revision: old });

  const builds = async (query: string) => (await farm.list<BuildReference>(`/builds?${query}`)).map(label);
  expect(await builds('builder=a')).toEqual(['a#2', 'a#1']);
  expect(await builds('builder=a&builder=b&limit=2')).toEqual(['a#2', 'b#1']);
  expect(await builds('builder=b&branch=main')).toEqual(['b#1']);
  expect(await builds('branch=other')).toEqual([]);
  const grid = await farm.list<GridRow>('/grid');
  expect(grid.map((row) => [row.revision, ...row.builds.map(label)])).toEqual([
    [tip, 'b#1'],
    [old, 'a#2'],
  ]);
});

test('waits, workers and reloads are still in the waterfall after a restart', async () => {
  const config = `
workers: { here: { type: local } }
locks: { db: { scope: master } }
builders:
  holder: { workers: [here], locks: [db], steps: [{ command: sleep 600 }] }
  whole: { workers: [here], locks: [db], steps: [{ command: 'true' }] }
  part: { workers: [here], steps: [{ command: 'true', locks: [db] }] }
`;
  const farm = await startFarm(config);
  await farm.force('holder');
  await farm.buildWhen('holder', 1, ({ steps }) => steps[0]?.state === 'running');
  await farm.force('whole');
  await farm.force('part');
  await farm.buildWhen('part', 1, ({ steps }) => steps[0]?.state === 'waiting');
  await farm.client.post('/builders/holder/builds/1/stop');
  await Promise.all([farm.buildWhen('whole', 1), farm.buildWhen('part', 1)]);
  await farm.client.post('/config/reload');
  await farm.stop();
  await farm.start();
  await farm.build('whole');

  const { builds, notes } = await farm.client.get<WaterfallView>('/waterfall');
  const byLabel = Object.fromEntries(builds.map((build) => [label(build), build]));
  expect(byLabel['whole#1'].waitedFor).toMatch(/^lock db, held by /);
  expect(byLabel['part#1'].steps[0].waitedFor).toMatch(/^lock db, held by /);
  expect(notes.map(({ kind, worker }) => [kind, worker])).toEqual([
    ['reload', null],
    ['online', 'here'],
  ]);
});

test('a search answers in parts, which together give every match once', async () => {
  const farm = await startFarm(`
workers: { here: { type: local } }
builders: { count: { workers: [here], steps: [{ command: seq 100000, logEnviron: false }] } }
`);
  await farm.build('count');
  const parts: number[][] = [];
  for (let from: number | null = 0; from !== null;) {
    const route: string = `/builders/count/builds/1/steps/shell/logs/stdio/matches?text=7&from=${from}`;
    const { items, next } = await farm.client.get<LogMatchesView>(route);
    parts.push(items);
    from = next;
  }
  const headers = (await farm.rows({ builder: 'count', number: 1 }, 'shell')).indexOf('1');
  const numbers = parts.flat().map((row) => row - headers + 1);
  const all = Array.from({ length: 100_000 }, (_, index) => index + 1);
  expect(parts.length).toBeGreaterThan(1);
  expect(numbers.filter((number) => number > 0 && number <= 100_000)).toEqual(
    all.filter((number) => String(number).includes('7')),
  );
});
