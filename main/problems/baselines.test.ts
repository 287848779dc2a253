import { expect, test } from 'vitest';
import { gate } from '../../e2e/support/gate.ts';
import {
  FAILS,
  filler,
  PASSES,
  problemsOf,
  toyFarm,
  toyProject,
  verdicts,
} from '../../e2e/support/toy-project.ts';
import { BuildHarness } from '../builds/build-harness.fixture.ts';
import { greenFarm } from './toy-farm.fixture.ts';

async function failuresOf(farm, { number }) {
  return (await farm.client.get(`/builders/app/builds/${number}/explanation`)).failures;
}

test("a branch's first failure is compared with the commit that it forked from, and bisected", async () => {
  const { farm, repository } = await greenFarm();
  await repository.git('branch', 'topic');
  await filler(repository, 1);
  await farm.build('app');
  await repository.git('switch', 'topic');
  await repository.commit({ README: 'Hello' });
  const culprit = await repository.commit({ 'tests/adds': FAILS });
  await filler(repository, 1);
  const build = await farm.build('app', { branch: 'topic' });

  expect(await failuresOf(farm, build)).toMatchObject([
    { standing: 'new', detail: 'It passed in #1, on main.' },
  ]);
  expect(await verdicts(farm, 'app')).toMatchObject([
    { branch: 'topic', lastGoodBuild: 1, culprit: { revision: culprit } },
  ]);
});

test('a failure that a branch inherits is known, shares its culprit, and closes with the branch', async () => {
  const { farm, repository } = await greenFarm();
  const culprit = await repository.commit({ 'tests/adds': FAILS });
  await farm.build('app');
  await verdicts(farm, 'app');
  await repository.git('switch', '--create', 'topic');
  await filler(repository, 1);
  await repository.git('switch', 'main');
  const build = await farm.build('app', { branch: 'topic' });

  expect(await failuresOf(farm, build)).toMatchObject([
    {
      standing: 'known',
      detail: 'It has failed since #2, on main.',
      problem: { culprit: { revision: culprit } },
    },
  ]);
  await repository.git('branch', '--delete', '--force', 'topic');
  await farm.client.post('/repositories/app/poll');
  const [main, topic] = await problemsOf(farm, 'app');
  expect([main.state, topic.resolution, topic.cause]).toEqual(['open', 'branchDeleted', main.cause]);
  expect((await farm.list('/builders/app/builds'))[0].number).toBe(build.number);
});

test('a pull request is compared with its base, and is bisected on request as untrusted code', async () => {
  const { farm, repository } = await greenFarm(
    {},
    {
      workers: { here: { type: 'local', allowUntrusted: true } },
      repositories: { app: { type: 'git', url: 'app', pollInterval: 0, pullRequests: true } },
    },
  );
  await repository.git('switch', '--detach');
  const culprit = await repository.commit({ 'tests/adds': FAILS });
  await filler(repository, 1);
  await repository.git('update-ref', 'refs/pull/1/head', 'HEAD');
  await repository.git('switch', 'main');
  // Main has since broken the same test, which says nothing of the pull request.
  await repository.commit({ 'tests/adds': FAILS }, { message: 'Break it too' });
  await farm.build('app');
  await verdicts(farm, 'app');
  const build = await farm.build('app', { branch: 'refs/pull/1/head' });

  const [{ standing, detail, problem }] = await failuresOf(farm, build);
  expect([standing, detail, problem.bisection]).toEqual([
    'new',
    'It passed without the pull request, in #1.',
    null,
  ]);
  await farm.client.post(`/problems/${problem.id}/bisect`);
  const found = await farm.until(async () => (await farm.client.get(`/problems/${problem.id}`)).culprit);
  expect(found.revision).toBe(culprit);
  const later = (await farm.list('/builders/app/builds')).filter(({ number }) => number > build.number);
  const trust = await Promise.all(later.map(async (each) => (await farm.show(each)).untrusted));
  expect(new Set(trust)).toEqual(new Set([true]));
  expect(await problemsOf(farm, 'app')).toMatchObject([{ branch: 'main' }]);
});

test('problems follow the history of the branch, through late results, rebuilds and a force push', async () => {
  const farm = await BuildHarness.forTest();
  const repository = await toyProject(farm, 'app');
  await farm.start(
    toyFarm(
      { app: { workers: ['here', 'there'] } },
      { workers: { here: { type: 'local' }, there: { type: 'local' } } },
    ),
  );
  const states = async () => (await problemsOf(farm, 'app')).map(({ state }) => state);
  const held = gate(farm, 'held');
  const bad = await repository.commit({ 'tests/adds': `${held.wait}; ${FAILS}` });
  await farm.force('app', { branch: 'main', revision: bad });
  await farm.buildWhen('app', 1, ({ steps }) => steps[2].state !== 'pending');
  const good = await repository.commit({ 'tests/adds': PASSES });
  await farm.build('app');
  await held.open();
  await farm.buildWhen('app', 1);
  await farm.build('app', { revision: bad });
  expect(await states()).toEqual([]);

  const neverBuilt = await repository.commit({ README: 'Hello' });
  await repository.commit({ 'tests/adds': FAILS });
  await farm.build('app');
  for (const revision of [good, neverBuilt]) await farm.build('app', { branch: 'main', revision });
  expect(await states()).toEqual(['open']);

  await repository.git('reset', '--hard', good);
  await farm.build('app');
  expect(await states()).toEqual(['resolved']);
});
