import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { StatusView } from '../../../main/model/views/results/status.ts';
import { newFarm } from '../../support/farm-fixture.ts';
import { TestRepository } from '../../support/git-repository.ts';

const FARM = `
workers: { here: { type: local } }
retention: { builds: { maxCount: 1 } }
repositories: { widget: { type: git, url: ../widget, defaultBranch: main, pollInterval: 0, pipeline: true } }`;
const FILE = 'builders: { lint: { steps: [echo linted] } }';

async function startFarm() {
  const farm = await newFarm();
  const origin = await TestRepository.create(join(farm.folder, 'widget'));
  await origin.commit({ '.headrace.yaml': FILE });
  await farm.start(FARM);
  const poll = () => farm.client.post('/repositories/widget/poll');
  await poll();
  return { farm, origin, poll };
}

test("the command line takes a pipeline's builder, and shows a commit's errors", async () => {
  const { farm, origin, poll } = await startFarm();
  const unpolled = await origin.commit({ a: '' });
  expect(await farm.cli('force', 'widget/lint', '--wait')).toMatchObject({ exitCode: 0 });
  expect((await farm.cli('log', 'widget/lint', '1', 'echo linted')).stdout).toContain('linted');
  expect(await farm.client.get('/repositories/widget/status')).toMatchObject({
    state: 'passed',
    revision: unpolled,
  });

  const revision = await origin.commit({ '.headrace.yaml': 'builders:\n  lint: { steps: [ls], neds: a }' });
  await poll();
  const error =
    '.headrace.yaml:2:24  builders.lint.neds: "neds" is not an option here. Did you mean "needs"?';
  const failed = await farm.cli('status', '--commit', revision, '--wait');
  expect(failed).toMatchObject({ exitCode: 1, stdout: expect.stringContaining(error) });
  expect((await farm.cli('status')).stdout).toContain(error);
  expect((await farm.cli('force', 'widget/lint')).stderr).toContain(error);
});

test('a push that the master has acknowledged is built once, though the master is killed at once', async () => {
  const { farm, origin } = await startFarm();
  const revision = await origin.commit({ a: '' });
  await farm.client.post('/changes', { who: 'ann', repository: 'widget', branch: 'main', revision });
  await farm.stop('SIGKILL');
  await farm.start();
  expect(await farm.cli('status', '--commit', revision, '--wait')).toMatchObject({ exitCode: 0 });
  expect(await farm.list('/builders/widget%2Flint/builds')).toMatchObject([{ number: 1, revision }]);
});

test("retention deletes a pipeline's old builds, and keeps its builders and a branch's errors", async () => {
  const { farm, origin, poll } = await startFarm();
  await origin.git('switch', '-c', 'topic');
  await origin.commit({ '.headrace.yaml': 'builders: { extra: { when: manual, steps: [ls] } }' });
  await poll();
  await farm.until(async () => (await farm.list('/builders')).length === 2);
  await origin.commit({ '.headrace.yaml': 'builders: [' });
  await poll();
  const stateOfTopic = async () =>
    (await farm.client.get<StatusView>('/repositories/widget/status?branch=topic')).state;
  await farm.until(async () => (await stateOfTopic()) === 'failed');
  await farm.build('widget/lint');
  await farm.build('widget/lint');

  await farm.client.post('/storage/clean');
  expect(await farm.list('/builders/widget%2Flint/builds')).toMatchObject([{ number: 2 }]);
  expect(await stateOfTopic()).toBe('failed');
  await farm.stop();
  await farm.start();
  expect(await farm.list('/builders')).toMatchObject([{ name: 'widget/lint' }, { name: 'widget/extra' }]);
});
