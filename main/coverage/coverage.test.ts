import Sqlite from 'better-sqlite3';
import { expect, test } from 'vitest';
import { GUARDED_PRICE, startCoveredProject } from '../../e2e/support/covered-project.ts';
import { BuildHarness } from '../builds/build-harness.fixture.ts';
import { FILES, SPLIT_STEP, splitFarm } from '../builds/split/split.fixture.ts';
import { findHome } from '../files/home.ts';

const lcov = (name: string, ...hits: number[]) =>
  `printf 'SF:${name}\\n${hits.map((count, at) => `DA:${at + 1},${count}\\n`).join('')}end_of_record\\n'`;

async function farmWith(steps: object[], sections: object = {}): Promise<BuildHarness> {
  const farm = await BuildHarness.forTest();
  const builders = { unit: { workers: 'here', steps } };
  return farm.start(JSON.stringify({ workers: { here: { type: 'local' } }, builders, ...sections }));
}

test('a build has its total, its change from the baseline, the lines changed since, and a trend', async () => {
  const farm = await BuildHarness.forTest();
  const origin = await startCoveredProject(farm);
  const first = await farm.build('unit');
  expect(first.coverage).toEqual({ lines: 3, covered: 3 });
  expect(await farm.client.get('/builders/unit/builds/1/coverage')).toMatchObject({
    baseline: null,
    changed: { since: null, lines: 3, covered: 3 },
  });

  await origin.commit({ 'src/price.js': GUARDED_PRICE });
  await origin.commit({ 'README.md': 'A later commit of the same push.' });
  await farm.build('unit');
  expect(await farm.client.get('/builders/unit/builds/2/coverage')).toEqual({
    ...{ lines: 7, covered: 4, fileCount: 1 },
    files: [{ path: 'src/price.js', lines: 7, covered: 4 }],
    baseline: { number: 1, revision: first.revision, lines: 3, covered: 3 },
    changed: {
      ...{ since: first.revision, lines: 4, covered: 1, truncated: false },
      files: [{ path: 'src/price.js', lines: 4, covered: 1, coveredLines: [2], uncoveredLines: [3, 4, 5] }],
    },
  });
  const { measures } = await farm.client.get('/builders/unit/trends');
  expect(measures.find(({ kind }) => kind === 'coverage')?.values).toEqual([100, 400 / 7]);

  // A rebuild is compared with the commit before, and not with its own.
  await farm.build('unit');
  expect(await farm.client.get('/builders/unit/builds/3/coverage?files=0&diff=true')).toMatchObject({
    ...{ files: [], fileCount: 1, baseline: { number: 1 } },
    changed: { files: [{ diff: expect.stringContaining('+  if (count < 0) {') }] },
  });
});

test('the batches of a split are merged, and a line that any of them ran is covered', async () => {
  const report = 'for f; do printf "SF:$PWD/$f\\nDA:1,1\\nend_of_record\\n"; done > lcov.info';
  const shared =
    'case "$*" in *a.t*) a=1;; *) a=0;; esac; printf "SF:run.sh\\nDA:1,$a\\nDA:2,0\\nend_of_record\\n"';
  const command = 'sh run.sh %(workername)s %(files)s && sh cover.sh %(files)s';
  const { farm, origin, busy, letGo } = await splitFarm({
    builder: { steps: [{ type: 'checkout' }, { ...SPLIT_STEP, command, coverage: ['lcov.info'] }] },
  });
  await origin.commit({ 'cover.sh': `${report}\n${shared} >> lcov.info\n` });
  await farm.force('suite');
  await busy(3);
  await letGo();
  expect(await farm.buildWhen('suite', 1)).toMatchObject({
    result: 'success',
    coverage: { lines: 8, covered: 7 },
  });
  expect((await farm.client.get('/builders/suite/builds/1/coverage')).files).toEqual([
    { path: 'run.sh', lines: 2, covered: 1 },
    ...FILES.map((path) => ({ path, lines: 1, covered: 1 })),
  ]);
});

test('steps add to one coverage, and a bad or missing report gives warnings and costs the others nothing', async () => {
  const farm = await farmWith([
    { type: 'test', name: 'unit', command: `${lcov('a.c', 1, 0, 0)} > one.info`, coverage: ['one.info'] },
    {
      ...{ type: 'test', name: 'system', coverage: ['*.info', 'gone.xml'] },
      command: `${lcov('a.c', 0, 1, 0)} > two.info; echo odd > bad.info; ${lcov('/usr/a.h', 1)} > far.info`,
    },
    { type: 'test', name: 'idle', command: 'true', coverage: ['one.info'] },
    { type: 'test', name: 'broken', command: 'false', coverage: ['gone.xml'] },
  ]);
  const build = await farm.build('unit');
  expect(build.coverage).toEqual({ lines: 3, covered: 2 });
  expect(build.steps.map(({ result, text }) => [result, text])).toEqual([
    ['success', ''],
    ['warnings', 'the coverage report gone.xml is missing (and 2 more)'],
    ['warnings', 'the coverage report one.info is left from before this step'],
    ['failure', expect.not.stringContaining('coverage')],
  ]);
  const log = (await farm.rows(build, 'system')).join('\n');
  expect(log).toContain('bad.info is not lcov, Cobertura, JaCoCo or a Go profile');
  expect(log).toContain('far.info has only files outside the checkout, such as /usr/a.h');
});

test('without git, the files on the worker say what an import path stands for', async () => {
  const command = `mkdir price; touch price/a.go; printf 'mode: set\\nexample.org/shop/price/a.go:1.1,2.2 1 1\\n' > c.out`;
  const farm = await farmWith([{ type: 'test', command, coverage: ['c.out'] }]);
  await farm.build('unit');
  expect((await farm.client.get('/builders/unit/builds/1/coverage')).files).toEqual([
    { path: 'price/a.go', lines: 2, covered: 2 },
  ]);
});

test('a build with no coverage says so', async () => {
  const farm = await farmWith([{ type: 'test', command: 'true' }]);
  expect((await farm.build('unit')).coverage).toBeUndefined();
  await expect(farm.client.get('/builders/unit/builds/1/coverage')).rejects.toThrow('has no coverage');
});

test('a builder with no source is compared with its last build, and coverage goes with its build', async () => {
  const step = { type: 'test', command: `${lcov('a.c', 1, 0)} > lcov.info`, coverage: ['lcov.info'] };
  const farm = await farmWith([step], { retention: { builds: { maxCount: 2 } } });
  for (let count = 0; count < 3; count++) await farm.build('unit');
  expect(await farm.client.get('/builders/unit/builds/3/coverage')).toMatchObject({
    baseline: { number: 2 },
    changed: null,
  });

  await farm.client.post('/storage/clean');
  await farm.stop();
  const database = new Sqlite(findHome(farm.home).database, { readonly: true });
  const kept = database.prepare('SELECT build FROM coverage').pluck().all();
  database.close();
  expect(kept).toEqual([2, 3]);
});
