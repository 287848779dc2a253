import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { gate } from '../../e2e/support/gate.ts';
import { HookServer } from '../../e2e/support/hook-server.ts';
import {
  DOES_NOT_COMPILE,
  FAILS,
  filler,
  PASSES,
  problemsOf,
  toyFarm,
  toyProject,
  toySteps,
  verdicts,
} from '../../e2e/support/toy-project.ts';
import { BuildHarness } from '../builds/build-harness.fixture.ts';
import { farmWith } from './toy-farm.fixture.ts';

function testedBy(command) {
  return { steps: [toySteps('app')[0], { type: 'test', command }] };
}

function mute(farm, name) {
  return farm.client.post('/mutes', { name, suite: '', builder: null, reason: 'known', until: '2999-01-01' });
}

/** A test that fails the first time that it is run, and then passes. */
function failsOnce(farm) {
  return `! mkdir ${join(farm.folder, 'has-failed')} 2>/dev/null`;
}

test("a step that fails by itself keeps its problem when a test fails too, and that test's mute does not excuse it", async () => {
  const { farm, repository } = await farmWith({ app: testedBy('sh test.sh; exit 2') });
  await farm.build('app');
  await repository.commit({ 'tests/adds': FAILS });
  await farm.build('app');
  await mute(farm, 'adds');

  const { result, steps } = await farm.build('app');
  expect([result, steps[1].text]).toEqual([
    'failure',
    '1 failed, 1 passed; 1 muted; exit code 2; it also fails with no failed test',
  ]);
  expect(await problemsOf(farm, 'app')).toMatchObject([
    { test: null, state: 'open', flaky: false, failures: 3 },
    { test: 'adds', state: 'open' },
  ]);

  await farm.client.post('/problems/1/dismiss');
  expect((await farm.build('app')).steps[1]).toMatchObject({
    result: 'success',
    text: '1 failed, 1 passed; 1 muted, so exit code 2 is ignored',
  });
});

test('a mute excuses a step again once the step gets as far as its tests', async () => {
  const { farm, repository } = await farmWith({ app: testedBy('sh build.sh && sh test.sh') });
  await repository.commit({ 'tests/adds': FAILS, 'build.sh': DOES_NOT_COMPILE });
  await mute(farm, 'adds');
  await farm.build('app');
  await repository.commit({ 'build.sh': PASSES });

  expect(await farm.build('app')).toMatchObject({ result: 'success' });
  expect((await problemsOf(farm, 'app'))[0]).toMatchObject({ test: null, resolution: 'passed' });
});

test("a deleted test's problem closes once its step passes without it, and a skipped test's does not", async () => {
  const { farm, repository } = await farmWith({ app: testedBy('cat results') });
  const build = async (...lines) => {
    await repository.commit({ results: [`1..${lines.length}`, ...lines, ''].join('\n') });
    await farm.build('app');
    return (await problemsOf(farm, 'app')).map(({ test, resolution }) => [test, resolution]);
  };
  await build('not ok 1 - skipped', 'not ok 2 - deleted');
  expect(await build('not ok 1 - skipped')).toEqual([
    ['skipped', null],
    ['deleted', null],
  ]);
  expect(await build('ok 1 - skipped # SKIP', 'ok 2 - other')).toEqual([
    ['skipped', null],
    ['deleted', 'testRemoved'],
  ]);
});

test('the problems of a step or a builder that leaves farm.yaml close', async () => {
  const failing = { steps: [{ name: 'lint', command: 'false' }] };
  const { farm } = await farmWith({ app: failing, gone: failing });
  await farm.build('app');
  await farm.build('gone');
  await farm.write('farm.yaml', toyFarm({ app: { steps: [{ name: 'check', command: 'true' }] } }));
  await farm.client.post('/config/reload');
  await farm.build('app');

  expect(await farm.list('/problems')).toMatchObject([
    { builder: 'gone', state: 'resolved', resolution: 'builderRemoved' },
    { builder: 'app', state: 'resolved', resolution: 'stepRemoved' },
  ]);
});

test('two tests that break on two builders of a matrix have one cause, which is searched for once', async () => {
  const hook = await new HookServer().start();
  onTestFinished(() => hook.close());
  const { farm, repository } = await farmWith(
    { app: { bisect: true, matrix: { bits: [32, 64] } } },
    { reporters: { hook: { type: 'webhook', url: hook.url, events: 'culprit', builders: 'app-64' } } },
  );
  const builders = ['app-32', 'app-64'];
  for (const builder of builders) await farm.build(builder);
  await filler(repository, 1);
  const culprit = await repository.commit({ 'tests/adds': FAILS, 'tests/carries': FAILS });
  await filler(repository, 1);
  for (const builder of builders) await farm.build(builder);

  const problems = [...(await verdicts(farm, 'app-32')), ...(await verdicts(farm, 'app-64'))];
  const found = {
    cause: problems[0].cause,
    culprit: { revision: culprit },
    bisection: { builder: 'app-32' },
  };
  expect(problems).toMatchObject([found, found, found, found]);
  expect(await farm.list('/builders/app-64/builds')).toHaveLength(2);
  expect((await farm.client.get(`/problems/${problems[3].id}/diff`)).diff).toContain(`+${FAILS}`);
  expect(JSON.parse((await hook.requests.next()).body)).toMatchObject({
    build: { builder: 'app-32' },
    culprit: { revision: culprit, otherBuilders: ['app-64'] },
  });
});

test("a builder of a matrix searches for itself when another's search finds no culprit", async () => {
  const { farm, repository } = await farmWith(
    {
      app: { bisect: true, matrix: { bits: [32, 64] }, env: { BITS: '%(bits)s' } },
    },
    { workers: { here: { type: 'local', maxBuilds: 4 } } },
  );
  for (const builder of ['app-32', 'app-64']) await farm.build(builder);
  const held = gate(farm, 'held');
  const flakesOn32 = `test $BITS = 32 && ${failsOnce(farm)} && { ${held.wait}; }`;
  const culprit = await repository.commit({ 'tests/adds': flakesOn32 });
  await farm.build('app-32');
  await farm.build('app-64');
  expect(await problemsOf(farm, 'app-64')).toMatchObject([{ bisection: { builder: 'app-32' } }]);
  await held.open();

  expect(await verdicts(farm, 'app-64')).toMatchObject([
    { culprit: { revision: culprit }, bisection: { builder: 'app-64' } },
  ]);
  expect(await farm.list('/flaky-tests?builder=app')).toMatchObject([{ builder: 'app-32', name: 'adds' }]);
});

test.each([
  ['has passed since', true],
  ['has passed only in its bisection', false],
])('a test that once flaked, %s, and then always fails is bisected', async (_, hasPassed) => {
  const { farm, repository } = await farmWith({ app: { bisect: true } });
  await farm.build('app');
  await repository.commit({ 'tests/adds': failsOnce(farm) });
  await farm.build('app');
  expect(await verdicts(farm, 'app')).toMatchObject([{ flaky: true }]);
  if (hasPassed) await farm.build('app');
  const culprit = await repository.commit({ 'tests/adds': FAILS });
  await filler(repository, 1);
  await farm.build('app');
  await farm.build('app');

  expect(await verdicts(farm, 'app')).toMatchObject([
    { flaky: true, resolution: hasPassed ? 'passed' : 'flaked' },
    { flaky: false, state: 'open', culprit: { revision: culprit } },
  ]);
});

test('a culprit that another builder has found is shown for a test that once flaked', async () => {
  const { farm, repository } = await farmWith({ app: {}, other: { bisect: true } });
  await repository.commit({ 'tests/adds': failsOnce(farm) });
  for (const builder of ['app', 'app', 'other']) await farm.build(builder);
  const culprit = await repository.commit({ 'tests/adds': FAILS });
  await farm.build('other');
  await verdicts(farm, 'other');
  await filler(repository, 1);
  const { number } = await farm.build('app');
  await farm.until(async () => (await problemsOf(farm, 'app'))[1].culprit);

  expect((await farm.client.get(`/builders/app/builds/${number}/explanation`)).failures).toMatchObject([
    { standing: 'new', problem: { culprit: { revision: culprit }, bisection: { builder: 'other' } } },
  ]);
});

test("the problem of a builder that leaves a repository's pipeline closes", async () => {
  const farm = await BuildHarness.forTest();
  const repository = await toyProject(farm, 'app');
  await farm.start(
    toyFarm({}, { repositories: { app: { type: 'git', url: 'app', pollInterval: 0, pipeline: true } } }),
  );
  const push = async (pipeline) => {
    await repository.commit({ '.headrace.yaml': pipeline });
    await farm.client.post('/repositories/app/poll');
  };
  await farm.client.post('/repositories/app/poll');
  await push('builders: { lint: { steps: [exit 1] } }');
  await farm.until(async () => (await farm.list('/problems?state=open')).length > 0);
  await push('builders: { check: { steps: [exit 0] } }');

  const resolved = await farm.until(async () => (await farm.list('/problems?state=resolved'))[0]);
  expect(resolved).toMatchObject({ builder: 'app/lint', resolution: 'builderRemoved' });
});
