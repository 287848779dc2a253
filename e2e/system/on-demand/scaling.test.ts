import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gate, printed } from '../../support/gate.ts';
import { dockerFarm, held, noInstanceLeft, waitsFor, workerWhen } from './fleet.fixture.ts';

test('a burst gets up to maxInstances, and they are stopped once they have been idle', async () => {
  const { farm, containers } = await dockerFarm({
    maxInstances: 2,
    buildWaitTimeout: '500ms',
    cpus: 2,
    memory: '1GiB',
  });
  expect(await farm.list('/builders')).toMatchObject([{ state: 'idle' }, { state: 'idle' }]);
  const sets = [await farm.force('held'), await farm.force('held'), await farm.force('held')];
  for (const number of [1, 2]) await printed(farm, held(number), 'shell', 'started');
  await waitsFor(farm, /worker w\/2 is still running held/);
  expect(containers.all()).toHaveLength(2);
  expect(containers.all()[0].request).toEqual(
    expect.arrayContaining(['--rm', '--cpus=2', '--memory=1073741824']),
  );
  expect((await farm.cli('worker', 'stop', 'w/1')).stderr).toContain('w/1 is building');

  await gate(farm, 'go').open();
  for (const set of sets) expect(await farm.finished(set)).toMatchObject({ result: 'success' });
  expect(await noInstanceLeft(farm)).toMatchObject({ state: 'standby' });
  expect(containers.all()).toEqual([]);
  expect((await farm.cli('shell', 'held', '1', '--', 'true')).stderr).toContain('which has been stopped');
});

test('with buildWaitTimeout 0 each build has an instance of its own', async () => {
  const { farm, containers } = await dockerFarm({ buildWaitTimeout: 0 });
  await farm.force('held');
  await farm.force('quick');
  await printed(farm, held(1), 'shell', 'started');
  const [first] = containers.all();
  await farm.force('held');
  await farm.client.post('/builders/held/builds/1/stop');
  await farm.buildWhen('quick', 1);
  expect(containers.find(first.name)).toBeUndefined();
});

test('a failed start says why everywhere, and is tried again when the settings change', async () => {
  const { farm, containers, config } = await dockerFarm({ image: 'missing' });
  const set = await farm.force('quick');
  await waitsFor(farm, /^worker w is unable to start an instance: .*pull access denied/);
  const worker = await workerWhen(farm, ({ state, retryAt }) => state === 'offline' && retryAt);
  expect(worker.error).toContain('pull access denied');
  await farm.client.post('/workers/w/pause');
  await noInstanceLeft(farm);
  expect(await farm.cli('worker', 'start', 'w')).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining('pull access denied'),
  });

  await farm.reconfigure(config({ image: 'node:22' }));
  await farm.client.post('/workers/w/resume');
  expect(await farm.finished(set)).toMatchObject({ result: 'success' });
  expect((await farm.cli('shell', 'quick', '1', '--', 'pwd')).stdout).toContain('/work/1/quick/build');

  // A master that quits leaves no idle instance.
  await farm.stop();
  expect(containers.all()).toEqual([]);
});

test('a service that does not answer shows before any build needs it, and is reported missing', async () => {
  const { farm, containers } = await dockerFarm({ missingTimeout: '100ms' });
  await writeFile(join(containers.folder, 'down'), '');
  await farm.client.post('/workers/w/reconnect');
  expect((await workerWhen(farm, ({ missingSince }) => missingSince)).error).toContain('Cannot connect');
  await rm(join(containers.folder, 'down'));
  await farm.client.post('/workers/w/reconnect');
  await workerWhen(farm, ({ state, missingSince }) => state === 'standby' && !missingSince);
});

test('new settings, a drain and a removal each end an instance, but not under a build', async () => {
  const { farm, containers, config } = await dockerFarm();
  await farm.force('held');
  await printed(farm, held(1), 'shell', 'started');
  const [first] = containers.all();
  await farm.reconfigure(config({ image: 'node:24' }));
  await farm.force('quick');
  await waitsFor(farm, /w\/1 is to be stopped, since its settings have changed/);
  await gate(farm, 'go').open();
  expect(await farm.buildWhen('held', 1)).toMatchObject({ result: 'success' });
  await farm.buildWhen('quick', 1);
  expect(containers.all()).toMatchObject([{ request: expect.arrayContaining(['node:24']) }]);
  expect(containers.find(first.name)).toBeUndefined();

  await farm.client.post('/workers/w/drain');
  await noInstanceLeft(farm);
  await farm.client.post('/workers/w/resume');
  expect((await farm.cli('worker', 'start', 'w')).stdout).toContain('w/1 is online');
  expect((await farm.cli('worker', 'instances')).stdout).toMatch(/w\/1 +[0-9a-f]{12} +online/);
  await farm.reconfigure('workers: {}');
  await expect.poll(() => containers.all()).toEqual([]);
});
