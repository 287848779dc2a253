import { dirname } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { newFarm } from '../../support/farm-fixture.ts';
import type { TestFarm } from '../../support/farm.ts';
import { gate, printed } from '../../support/gate.ts';
import { TestPodman } from '../../support/services/podman.ts';
import { endBridges, workerContract } from '../workers/contract.fixture.ts';
import { configWith, held, noInstanceLeft } from './fleet.fixture.ts';

const IMAGE = 'localhost/skeleton';
const podman = await TestPodman.create();

beforeAll(() => podman.importSkeleton(IMAGE));
afterAll(() => podman.dispose());

/** A `docker` worker whose containers have this machine's programs, and the farm's folder. */
function podmanWorker(farm: TestFarm, options: object = {}): object {
  Object.assign(farm.env, podman.env);
  const node = dirname(process.execPath);
  return {
    type: 'docker',
    program: 'podman',
    image: IMAGE,
    volumes: ['/usr:/usr:ro', `${node}:/opt/node:ro`, `${farm.folder}:${farm.folder}`],
    args: ['--network=none', '--env=PATH=/opt/node:/usr/bin', `--workdir=${farm.folder}`],
    ...options,
  };
}

async function farmWith(options: object): Promise<TestFarm> {
  const farm = await newFarm();
  return farm.start(configWith(farm, podmanWorker(farm, options)));
}

workerContract('docker, with Podman', (farm) => ({
  worker: podmanWorker(farm),
  cut: () => endBridges(farm),
  dispose: () => podman.run('rm', '--all', '--force', '--time=0'),
}));

test('Podman starts a container for each waiting build, headrace shell enters it, and idle ones are removed', async () => {
  const farm = await farmWith({ maxInstances: 2, buildWaitTimeout: 0 });
  for (const number of [1, 2]) {
    await farm.force('held');
    await printed(farm, held(number), 'shell', 'started');
  }
  expect(await podman.containers()).toHaveLength(2);
  const entered = await farm.cli('shell', 'held', '1', '--', 'printenv', 'container');
  expect(entered.stdout).toBe('podman');
  await gate(farm, 'go').open();
  for (const number of [1, 2])
    expect(await farm.buildWhen('held', number)).toMatchObject({ result: 'success' });
  await noInstanceLeft(farm);
  expect(await podman.containers()).toEqual([]);
});

test('the build of a Podman container that has died is run again in a new one', async () => {
  const farm = await farmWith({ buildWaitTimeout: 0 });
  await farm.force('held');
  await printed(farm, held(1), 'shell', 'started');
  await podman.run('kill', ...(await podman.containers()));
  expect(await farm.buildWhen('held', 1)).toMatchObject({ result: 'retry' });
  await gate(farm, 'go').open();
  expect(await farm.buildWhen('held', 2)).toMatchObject({ result: 'success' });
  await noInstanceLeft(farm);
  expect(await podman.containers()).toEqual([]);
});
