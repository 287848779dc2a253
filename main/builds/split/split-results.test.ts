import { expect, test } from 'vitest';
import type { BuildDetail } from '../../model/views/builds/build.ts';
import type { ProblemView } from '../../model/views/results/problem.ts';
import { SPLIT_STEP, splitFarm } from './split.fixture.ts';

const CHECKOUT = { type: 'checkout' };
const BUILD = '/builders/suite/builds';
const firstBatches = ({ parts }: BuildDetail) =>
  parts.flatMap(({ steps }) => steps).filter(({ name }) => name === 'test (batch 1)');

test('a failed file opens a problem of the step, goes first next time, and is flaky if it then passes', async () => {
  const command = `test -e "$HEADRACE_HOME/mended" && echo pass > t/e.t; ${SPLIT_STEP.command}`;
  const { farm, origin, letGo } = await splitFarm({
    builder: { steps: [CHECKOUT, { ...SPLIT_STEP, command }] },
  });
  await letGo();
  await origin.commit({ 't/e.t': 'fail' });
  expect(await farm.build('suite')).toMatchObject({ result: 'failure', tests: { passed: 5, failed: 1 } });
  expect(await farm.list<ProblemView>('/problems')).toMatchObject([{ step: 'test', test: 't/e.t' }]);

  await farm.write('mended', '');
  // A worker that happened to be timed as slow would leave a long file to the others.
  for (const name of ['two', 'three']) await farm.client.post(`/workers/${name}/pause`);
  const second = await farm.build('suite');
  expect(await farm.text(second, firstBatches(second)[0].name)).toMatch(/^1\.\.\d\nok - t\/e\.t\n/);
  expect(await farm.list(`${BUILD}/2/tests?search=t/e.t`)).toMatchObject([{ status: 'passed', flaky: true }]);
});

test('a bisection finds the commit that broke one file', async () => {
  const { farm, origin, letGo } = await splitFarm({ builder: { bisect: true } });
  await letGo();
  await farm.build('suite');
  await origin.commit({ other: '1' });
  const culprit = await origin.commit({ 't/c.t': 'fail' });
  await origin.commit({ other: '2' });
  await farm.build('suite');
  const found = await farm.until(async () => (await farm.list<ProblemView>('/problems'))[0]?.culprit);
  expect(found.revision).toBe(culprit);
});

test('a file that passes when its batch is tried again is flaky, and counts once', async () => {
  const command = `${SPLIT_STEP.command} || { echo pass > t/e.t; false; }`;
  const { farm, origin, letGo } = await splitFarm({
    builder: { steps: [CHECKOUT, { ...SPLIT_STEP, command, retry: 1 }] },
  });
  await letGo();
  await origin.commit({ 't/e.t': 'fail' });
  expect(await farm.build('suite')).toMatchObject({ result: 'success', tests: { passed: 6, failed: 0 } });
  expect(await farm.list(`${BUILD}/1/tests?search=t/e.t`)).toMatchObject([{ step: 'test', flaky: true }]);
});

test('a batch that crashes fails the step, which says that tests are missing', async () => {
  const command = `case "%(files)s" in *t/c.t*) exit 139;; esac; ${SPLIT_STEP.command}`;
  const { farm, letGo } = await splitFarm({ builder: { steps: [CHECKOUT, { ...SPLIT_STEP, command }] } });
  await letGo();
  const [, step] = (await farm.build('suite')).steps;
  expect(step).toMatchObject({ result: 'failure', hasIncompleteTests: true });
  expect(step.text).toMatch(/passed; batch \d on \w+: exit code 139/);
});

test('an untrusted build is shared only among the workers that allow it, in its own folder', async () => {
  const allowing = { allowUntrusted: true };
  const { farm, origin, busy, letGo } = await splitFarm({
    workers: { two: allowing, three: allowing },
    repository: { pullRequests: true },
  });
  await origin.git('update-ref', 'refs/pull/1/head', 'HEAD');
  await farm.force('suite', { branch: 'refs/pull/1/head' });
  await busy(2);
  await letGo();
  const build = await farm.buildWhen('suite', 1);
  expect(build).toMatchObject({
    result: 'success',
    untrusted: true,
    parts: [{ worker: 'two' }, { worker: 'three' }],
  });
  expect((await farm.rows(build, build.parts[1].steps[1].name)).join()).toContain('three/.untrusted/suite');
});
