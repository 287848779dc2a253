import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { newFarm } from '../../support/farm-fixture.ts';
import { gate } from '../../support/gate.ts';
import {
  DOES_NOT_COMPILE,
  FAILS,
  filler,
  PASSES,
  toyFarm,
  toyProject,
  verdicts,
} from '../../support/toy-project.ts';

/** `pack` bundles the tests, and `check` runs them from that bundle, so that only what was handed on can pass. */
async function pipeline(check: (farm) => object = () => ({}), more = {}) {
  const farm = await newFarm();
  const repository = await toyProject(farm, 'app');
  await repository.commit({ VERSION: '1.2\n' });
  const builders = {
    pack: {
      outputs: ['version'],
      steps: [
        { type: 'checkout' },
        { type: 'compile', command: 'sh build.sh' },
        { type: 'setProperty', property: 'version', command: 'cat VERSION' },
        { command: 'rm -f *.tar; tar cf app-%(version)s.tar test.sh tests' },
        { type: 'upload', src: '*.tar' },
      ],
    },
    check: {
      needs: 'pack',
      steps: [
        { type: 'checkout' },
        { type: 'download', from: 'needs', workdir: 'bundle' },
        { type: 'test', command: 'tar xf app-%(version)s.tar && sh test.sh', workdir: 'bundle' },
      ],
      ...check(farm),
    },
    ship: {
      needs: ['pack', 'check'],
      steps: [{ command: `echo %(version)s >> ${farm.folder}/shipped`, sideEffects: true }],
    },
  };
  const repositories = { app: { type: 'git', url: 'app', pollInterval: 0 } };
  await farm.start(toyFarm(builders, { repositories, ...more }));
  const shipped = () => readFile(join(farm.folder, 'shipped'), 'utf8').catch(() => '');
  return { farm, repository, shipped };
}

const resultsOf = ({ plan }) => Object.fromEntries(plan.map(({ builder, result }) => [builder, result]));

test('a push builds the whole graph, with outputs and artifacts, and --wait tells why a builder is skipped', async () => {
  const schedulers = { push: { type: 'change', treeStableTimer: 0, builders: 'ship' } };
  const { farm, repository, shipped } = await pipeline(undefined, { schedulers });
  await farm.client.post('/repositories/app/poll');
  await repository.commit({ VERSION: '1.3\n' });
  await farm.client.post('/repositories/app/poll');
  expect(await farm.buildWhen('ship', 1)).toMatchObject({ result: 'success', blame: [expect.any(String)] });

  await repository.commit({ 'tests/adds': FAILS });
  const { stdout, exitCode } = await farm.cli('force', 'ship', '--wait');
  expect(exitCode).toBe(1);
  expect(stdout).toContain('check is waiting for pack');
  expect(stdout).toMatch(/ship .*skipped +check did not pass/);
  expect(await shipped()).toBe('1.3\n');
});

test('after a crash in the middle, a rebuild of the failed keeps what passed and goes on', async () => {
  const { farm, repository, shipped } = await pipeline((farm) => ({
    steps: [
      { type: 'download', from: 'needs' },
      { name: 'hold', command: `${gate(farm, 'check').wait}; test -e ${farm.folder}/mended` },
      { command: 'test -s app-%(version)s.tar' },
    ],
  }));
  const first = await farm.force('ship');
  await farm.buildWhen('check', 1, ({ steps }) => steps[1].state === 'running');
  await farm.stop('SIGKILL');
  await gate(farm, 'check').open();
  await farm.start();
  expect(resultsOf(await farm.finished(first))).toEqual({
    pack: 'success',
    check: 'failure',
    ship: 'skipped',
  });

  await repository.commit({ VERSION: '9.9\n' });
  await writeFile(join(farm.folder, 'mended'), '');
  const { buildset } = await farm.client.post(`/buildsets/${first}/rebuild`, { failedOnly: true });
  expect((await farm.finished(buildset)).plan).toMatchObject([
    {
      builder: 'pack',
      needs: [],
      state: 'finished',
      result: 'success',
      reusedFrom: { builder: 'pack', number: 1 },
    },
    { builder: 'check', needs: ['pack'], result: 'success', build: { number: 2 }, reusedFrom: null },
    { builder: 'ship', needs: ['pack', 'check'], result: 'success', build: { number: 1 } },
  ]);
  expect(await shipped()).toBe('1.2\n');
});

test('a try goes through the graph with its patch, and ships nothing', async () => {
  const { farm, repository, shipped } = await pipeline();
  await writeFile(join(repository.folder, 'VERSION'), '2.0\n');
  const { buildset } = await farm.client.post('/try', { folder: repository.folder, builders: ['ship'] });
  expect(resultsOf(await farm.finished(buildset))).toEqual({
    pack: 'success',
    check: 'success',
    ship: 'success',
  });
  expect(await farm.show({ builder: 'check', number: 1 })).toMatchObject({
    try: true,
    properties: { version: '2.0' },
  });
  expect(await shipped()).toBe('');
});

test('a bisection builds the needs of each commit, and goes around one on which they fail', async () => {
  const { farm, repository } = await pipeline(() => ({ bisect: true }));
  await farm.build('check');
  await filler(repository, 1);
  await repository.commit({ 'build.sh': DOES_NOT_COMPILE });
  await filler(repository, 1);
  await repository.commit({ 'build.sh': PASSES });
  const culprit = await repository.commit({ 'tests/adds': FAILS });
  await filler(repository, 1);
  await farm.build('check');

  expect(await verdicts(farm, 'check')).toMatchObject([{ test: 'adds', culprit: { revision: culprit } }]);
  const packs = await farm.list('/builders/pack/builds');
  expect(packs.some(({ bisect, result }) => bisect && result === 'failure')).toBe(true);
  expect(await farm.list('/problems?builder=pack')).toEqual([]);
});
