import { existsSync } from 'node:fs';
import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { newFarm } from '../../support/farm-fixture.ts';
import { gate, printed } from '../../support/gate.ts';
import { kubernetesFor } from '../../support/services/containers.ts';
import { configWith, dockerFarm, held, noInstanceLeft, waitsFor, workerWhen } from './fleet.fixture.ts';

test("a restarted master adopts its instance, ends one that is in no record, and leaves other people's", async () => {
  const { farm, containers } = await dockerFarm();
  await farm.build('quick');
  const [own] = containers.all();
  await farm.stop('SIGKILL');
  for (const name of [`${own.name}-stray`, 'committed'])
    containers.create({ name, labels: own.labels, request: [] }, ['sleep', '600']);
  containers.create({ name: 'foreign', labels: { 'headrace-farm': 'other' }, request: [] }, ['sleep', '600']);
  await farm.start();
  await farm.build('quick');
  await expect
    .poll(() =>
      containers
        .all()
        .map(({ name }) => name)
        .sort(),
    )
    .toEqual(['committed', 'foreign', own.name]);
});

test('an instance that was started as the master died is found and ended', async () => {
  const { farm, containers, config } = await dockerFarm();
  const { program } = JSON.parse(config()).workers.w;
  // The container is made, and the answer never comes.
  const mute = ['sh', '-c', `"$@"; [ "$4" != run ] || exec sleep 600`, 'sh', ...program];
  await farm.reconfigure(config({ program: mute }));
  await farm.client.post('/workers/w/start');
  await expect.poll(() => containers.all()).toHaveLength(1);
  await farm.stop('SIGKILL');
  await farm.start('workers: {}');
  await expect.poll(() => containers.all()).toEqual([]);
});

test('an instance that dies frees its locks, and its build is tried again on another', async () => {
  const { farm, containers, config } = await dockerFarm();
  const locked = { ...JSON.parse(config()), locks: { db: {} } };
  locked.builders.held.locks = ['db'];
  await farm.reconfigure(JSON.stringify(locked));
  const set = await farm.force('held');
  await printed(farm, held(1), 'shell', 'started');
  containers.removeAll();
  expect(await farm.buildWhen('held', 1)).toMatchObject({
    result: 'retry',
    text: expect.stringContaining('has ended'),
  });
  await gate(farm, 'go').open();
  expect(await farm.finished(set)).toMatchObject({ result: 'success' });
});

test('an instance that cannot be stopped says why, and stays on record until it is', async () => {
  const { farm, containers } = await dockerFarm();
  await farm.build('quick');
  await writeFile(join(containers.folder, 'down'), '');
  await farm.cli('worker', 'stop', 'w');
  const { onDemand } = await workerWhen(farm, (worker) => worker.onDemand.instances[0].error);
  expect(onDemand.instances).toMatchObject([
    { state: 'stopping', error: expect.stringContaining('Cannot connect') },
  ]);

  await farm.stop('SIGKILL');
  await rm(join(containers.folder, 'down'));
  await farm.start();
  await noInstanceLeft(farm);
  expect(containers.all()).toEqual([]);
});

test('a build that waits for a child lends it its only instance', async () => {
  const { farm, config } = await dockerFarm({ buildWaitTimeout: 0 });
  const family = {
    ...JSON.parse(config()),
    schedulers: { child: { type: 'triggerable', builders: ['quick'] } },
  };
  family.builders.held.steps = [{ type: 'trigger', schedulers: ['child'], waitForFinish: true }];
  await farm.reconfigure(JSON.stringify(family));
  expect(await farm.build('held')).toMatchObject({ result: 'success' });
  await noInstanceLeft(farm);
});

test('an instance with too little disk is a failed start', async () => {
  const { farm, containers } = await dockerFarm({ minFreeDisk: '900TiB' });
  await farm.client.post('/workers/w/start');
  expect((await noInstanceLeft(farm)).error).toContain('The instance is low on disk space');
  expect(containers.all()).toEqual([]);
});

async function kubernetesFarm(options: object) {
  const farm = await newFarm();
  const { containers, worker } = kubernetesFor(farm);
  onTestFinished(async () => {
    await farm.stop();
    containers.removeAll();
  });
  await farm.start(configWith(farm, { ...worker, ...options }));
  return { farm, containers };
}

test('an abandoned pod ends itself, and the next master clears it away and builds again', async () => {
  const { farm, containers } = await kubernetesFarm({ abandonTimeout: '5s' });
  const set = await farm.force('held');
  await printed(farm, held(1), 'shell', 'started');
  const [pod] = containers.all();
  await farm.stop();
  await expect.poll(() => containers.isRunning(pod)).toBe(false);
  expect(existsSync(join('/tmp', `.${pod.name}`))).toBe(false);

  await farm.start();
  expect(await farm.buildWhen('held', 1)).toMatchObject({ result: 'retry' });
  await gate(farm, 'go').open();
  expect(await farm.finished(set)).toMatchObject({ result: 'success' });
  expect(containers.find(pod.name)).toBeUndefined();
});

test('a pod that no node has room for says so, until startTimeout ends it', async () => {
  const { farm, containers } = await kubernetesFarm({ cpus: 64, startTimeout: '5s' });
  await farm.force('quick');
  await waitsFor(farm, /starting an instance: The pod is not running.*Insufficient cpu/);
  await farm.client.post('/workers/w/pause');
  expect((await noInstanceLeft(farm)).error).toMatch(
    /not online after 5s \(startTimeout\).*Insufficient cpu/,
  );
  expect(containers.all()).toEqual([]);
});

test('a pod whose image cannot be pulled is given up without waiting for that', async () => {
  const { farm } = await kubernetesFarm({ image: 'missing' });
  await farm.client.post('/workers/w/start');
  expect((await workerWhen(farm, ({ state }) => state === 'offline')).error).toContain(
    'Back-off pulling image',
  );
});

test('a build does not wait for a stop command that failed and now hangs', async () => {
  const farm = await newFarm();
  const command = ['sh', '-c', 'SHELL=/bin/sh exec sh'];
  const stop =
    'test -e hung && exit; test -e failed || { touch failed; exit 1; }; touch hung; exec sleep 600';
  await farm.start(
    configWith(farm, { type: 'command', command, start: 'true', stop, buildWaitTimeout: '200ms' }),
  );
  await farm.build('quick');
  await expect.poll(() => existsSync(join(farm.home, 'hung'))).toBe(true);
  expect(await farm.build('quick')).toMatchObject({ result: 'success' });
});
