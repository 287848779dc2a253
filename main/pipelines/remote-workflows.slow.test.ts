import { expect, test } from 'vitest';
import { BuildHarness } from '../builds/build-harness.fixture.ts';
import { actionsFarm, composite, say } from '../builds/job/uses/actions-farm.fixture.ts';
import type { StatusView } from '../model/views/results/status.ts';

const start = async () => actionsFarm(await BuildHarness.forTest());
const job = (...steps: object[]) => ({ 'runs-on': 'ubuntu-latest', steps });
const called = (jobs: object) => ({ on: { workflow_call: { inputs: { word: { type: 'string' } } } }, jobs });
const call = (uses: string, more: object = {}) => ({ 'runs-on': undefined, uses, ...more });

test("another repository's workflow runs with the workflows and actions of its own commit", async () => {
  const { farm, publish, run } = await start();
  const shared = await publish('shared', {
    '.github/workflows/outer.yml': called({
      inner: call('./.github/workflows/inner.yml', { with: { word: '${{ inputs.word }}' } }),
    }),
    '.github/workflows/inner.yml': called({ deep: job(say('${{ inputs.word }}'), { uses: '$/greet' }) }),
    'greet/action.yml': composite([say('tagged'), { uses: '$/sign' }]),
    'sign/action.yml': composite([say('signed')]),
  });
  await shared.commit({ 'greet/action.yml': JSON.stringify(composite([say('later')])) });
  const { deep } = await run({
    a: call('acme/shared/.github/workflows/outer.yml@v1', { with: { word: 'hi' } }),
  });
  expect(deep).toMatchObject({
    build: { builder: 'widget/ci/a/inner/deep' },
    said: ['hi', 'tagged', 'signed'],
  });

  await farm.client.post('/repositories/widget/poll');
  await farm.client.post('/config/reload');
  const route = '/builders/widget%2Fci%2Fa%2Finner%2Fdeep/definition';
  const definition = await farm.until(() => farm.client.get(route).catch(() => undefined));
  expect(definition).toMatchObject({ file: '.github/workflows/ci.yml' });
});

test('an action of the same repository needs no checkout', async () => {
  const { run } = await start();
  const { a } = await run(
    { a: [{ uses: '$/tools/greet' }, { uses: '$/tools/greet' }, say('[$(ls -A)]')] },
    { 'tools/greet/action.yml': composite([say('$(cat $GITHUB_ACTION_PATH/../../README.md)')]) },
  );
  expect(a).toMatchObject({ result: 'success', said: ['widget', 'widget', '[]'] });
});

test('a workflow that cannot be fetched is not run, and an untrusted commit gets only what is in use', async () => {
  const { farm, origin, publish, commit } = await start();
  for (const name of ['known', 'private'])
    await publish(name, { '.github/workflows/it.yml': called({ b: job(say(name)) }) });
  const calls = (...names: string[]) =>
    Object.fromEntries(names.map((name) => [name, call(`acme/${name}/.github/workflows/it.yml@v1`)]));
  await commit(calls('known', 'missing'));
  await farm.client.post('/repositories/widget/poll');
  const revision = await commit(calls('known', 'missing', 'private'));
  await origin.git('update-ref', 'refs/pull/7/head', revision);
  await origin.git('reset', '--hard', 'HEAD~1');
  await farm.client.post('/repositories/widget/poll');

  const { builds } = await farm.until(async () => {
    const status = await farm.client.get<StatusView>('/repositories/widget/status?branch=refs/pull/7/head');
    return status.state !== 'pending' && status;
  });
  expect(builds.map(({ skipReason, result }) => skipReason ?? result)).toEqual([
    'success',
    expect.stringMatching(/^not run here: it calls acme\/missing.*cannot be read.*ci\.yml:1\)$/s),
    expect.stringContaining('an untrusted commit may call only repositories that the default branch uses'),
  ]);
});
