import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { TestFarm } from '../../support/farm.ts';
import { newFarm } from '../../support/farm-fixture.ts';
import { gate } from '../../support/gate.ts';
import {
  FAILS,
  filler,
  problemsOf,
  toyFarm,
  toyProject,
  toySteps,
  verdicts,
} from '../../support/toy-project.ts';

/** A farm whose builder `app` has passed once. */
async function greenFarm(builder: (farm: TestFarm) => object = () => ({}), more = {}) {
  const farm = await newFarm();
  const repository = await toyProject(farm, 'app');
  await farm.start(
    toyFarm({ app: { bisect: true, ...builder(farm) }, child: { steps: [{ command: 'true' }] } }, more),
  );
  expect(await farm.build('app')).toMatchObject({ result: 'success' });
  return { farm, repository };
}

test('one bad commit among 64 is found in 9 builds, across a crash, and nothing else takes notice', async () => {
  const { farm, repository } = await greenFarm(
    ({ folder }) => ({
      steps: [
        { name: 'deploy', command: `echo deploy >> ${folder}/effects`, sideEffects: true },
        { type: 'masterShell', command: `echo master >> ${folder}/effects` },
        { type: 'trigger', schedulers: ['onward'] },
        ...toySteps('app'),
        { type: 'upload', src: 'build.sh', dest: 'published/' },
        { name: 'keep', type: 'upload', src: 'build.sh' },
      ],
    }),
    { schedulers: { onward: { type: 'triggerable', builders: ['child'] } } },
  );
  await filler(repository, 40);
  const culprit = await repository.commit(
    { 'tests/adds': FAILS },
    { message: 'Add one more', author: 'breaker' },
  );
  await filler(repository, 23);
  await farm.build('app');
  await farm.buildWhen('app', 6, ({ steps }) => steps[3].state !== 'pending');
  await farm.stop('SIGKILL');
  await farm.start();

  const [problem] = await verdicts(farm, 'app');
  expect(problem).toMatchObject({
    ...{ builder: 'app', step: 'test', test: 'adds', state: 'open', suspectCount: 1, lastBuild: 2 },
    culprit: { revision: culprit, who: 'breaker <breaker@example.org>', summary: 'Add one more' },
  });
  expect((await farm.client.get(`/problems/${problem.id}/diff`)).diff).toContain(`+${FAILS}`);
  const bisectionBuilds = (await farm.list('/builders/app/builds')).filter(({ bisect }) => bisect);
  expect(bisectionBuilds).toHaveLength(9);
  expect(await farm.client.get('/builders/app')).toMatchObject({ lastBuild: { number: 2 } });
  const { steps, artifacts } = await farm.show(bisectionBuilds[0]);
  const skipped = steps.filter(({ result }) => result === 'skipped').map(({ name }) => name);
  expect([skipped, artifacts]).toEqual([['deploy', 'masterShell', 'trigger', 'upload'], 1]);
  expect(await readFile(join(farm.folder, 'effects'), 'utf8')).toBe('deploy\nmaster\n'.repeat(2));
  expect(await farm.list('/builders/child/builds')).toHaveLength(2);
  expect((await farm.cli('status')).stdout).toContain(
    `Culprit: ${culprit.slice(0, 10)} Add one more (breaker`,
  );
});

test('a flaky test blames nobody, and is not bisected when it fails again', async () => {
  const { farm, repository } = await greenFarm();
  const marker = join(farm.folder, 'has-failed');
  await repository.commit({ 'tests/adds': `rm ${marker} 2>/dev/null || { touch ${marker}; exit 1; }` });
  await filler(repository, 3);
  await farm.build('app');

  const nobody = { flaky: true, culprit: null, suspects: [] };
  expect(await verdicts(farm, 'app')).toMatchObject([{ ...nobody, bisection: { state: 'flaky' } }]);
  expect(await farm.list('/builders/app/builds/2/tests')).toMatchObject([{ flaky: true }, { flaky: false }]);
  await farm.build('app');
  await farm.build('app');
  await filler(repository, 1);
  const { stdout } = await farm.cli('force', 'app', '--wait');
  expect(stdout).toContain('adds  flaky: It has both passed and failed on one revision.');
  expect(await problemsOf(farm, 'app')).toMatchObject([
    { state: 'resolved' },
    { ...nobody, bisection: null },
  ]);
  expect(await farm.list('/flaky-tests')).toMatchObject([{ name: 'adds', flakes: 1, flipRate: 1 }]);
});

test('a search that a user starts waits behind every other build, respects locks, and can be stopped', async () => {
  const farm = await newFarm();
  const repository = await toyProject(farm, 'app');
  const held = gate(farm, 'held');
  const builders = { app: { locks: ['bench'] }, hog: { locks: ['bench'], steps: [{ command: held.wait }] } };
  await farm.start(toyFarm(builders, { locks: { bench: { scope: 'master' } } }));
  await farm.build('app');
  const culprit = await repository.commit({ 'tests/adds': FAILS });
  await farm.build('app');
  const [{ id, bisection }] = await problemsOf(farm, 'app');
  expect(bisection).toBeNull();

  await farm.force('hog');
  await farm.buildWhen('hog', 1, () => true);
  const queued = (count) => farm.until(async () => (await farm.list('/queue')).length === count);
  await farm.client.post(`/problems/${id}/bisect`);
  await queued(1);
  expect((await farm.cli('bisect', `${id}`, '--stop')).stdout).toContain('Stopped by');
  await queued(0);

  const waiting = farm.cli('bisect', `${id}`, '--wait');
  await queued(1);
  await farm.force('app', { reason: 'came later' });
  await held.open();
  expect(await farm.buildWhen('app', 3)).toMatchObject({ reason: 'came later', bisect: false });
  expect(await waiting).toMatchObject({ exitCode: 0, stdout: expect.stringContaining(culprit.slice(0, 10)) });
});
