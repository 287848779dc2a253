import { readFile } from 'node:fs/promises';
import { expect, onTestFinished, test } from 'vitest';
import { findHome } from '../../../main/files/home.ts';
import { newFarm } from '../../support/farm-fixture.ts';
import { ec2For, ELASTIC_IP } from '../../support/services/ec2.ts';
import { endBridges, workerContract } from '../workers/contract.fixture.ts';
import { configWith, noInstanceLeft, workerWhen } from './fleet.fixture.ts';

workerContract('ec2', async (farm) => {
  const { worker, stop } = await ec2For(farm);
  return { worker, cut: () => endBridges(farm), dispose: stop };
});

async function ec2Farm(options: object, sections: object = {}) {
  const farm = await newFarm();
  const { worker, machines, stop } = await ec2For(farm);
  onTestFinished(async () => {
    await farm.stop();
    await stop();
  });
  await farm.write('key', worker.identifier);
  await farm.start(configWith(farm, { ...worker, ...options }, sections));
  return { farm, machines };
}

test('a machine gets the newest image, its key pair, group, tags and address, and is terminated', async () => {
  const image = { ami: undefined, validAmiOwners: [11111111111], validAmiLocationRegex: '.*/builder-(\\d+)' };
  const network = { securityName: ['builders', 'sg-2'], elasticIp: ELASTIC_IP };
  const { farm, machines } = await ec2Farm(
    { ...image, ...network, tags: { team: 'ci' }, identifier: '%(secret:key)s', buildWaitTimeout: 0 },
    { secrets: { key: { file: 'key' } } },
  );
  expect(await farm.build('quick')).toMatchObject({ result: 'success' });
  await noInstanceLeft(farm);
  expect(machines).toMatchObject([
    {
      state: 'terminated',
      address: ELASTIC_IP,
      tags: { team: 'ci', 'headrace-farm': expect.stringMatching(/^[0-9a-f]{8}$/) },
      request: {
        ...{ ImageId: 'ami-10', InstanceType: 'c7i.large', KeyName: 'pair' },
        ...{ 'SecurityGroupId.1': 'sg-1', 'SecurityGroupId.2': 'sg-2' },
      },
    },
  ]);
});

const WITH_SECRET = [{ identifier: '%(secret:key)s' }, { secrets: { key: { file: 'key' } } }] as const;

test('a machine is terminated when its worker is removed together with its secrets', async () => {
  const { farm, machines } = await ec2Farm(...WITH_SECRET);
  await farm.build('quick');
  await farm.reconfigure('{}');
  await expect.poll(() => machines.map(({ state }) => state)).toEqual(['terminated']);
});

test('a master that never had those secrets names the machine that it cannot stop', async () => {
  const { farm, machines } = await ec2Farm(...WITH_SECRET);
  await farm.build('quick');
  await farm.stop('SIGKILL');
  await farm.start('{}');
  await expect
    .poll(() => readFile(findHome(farm.home).log, 'utf8'))
    .toMatch(new RegExp(`${machines[0].id} of .*may still be running. The secret .*key.* cannot be read`));
});

test('an abandoned machine switches itself off, which terminates it', async () => {
  const { farm, machines } = await ec2Farm({ abandonTimeout: '5s' });
  await farm.build('quick');
  await farm.stop('SIGKILL');
  await expect.poll(() => machines.map(({ state }) => state)).toEqual(['terminated']);
});

test.each([
  [{ identifier: 'WRONG' }, 'EC2 answered AuthFailure'],
  [{ ami: 'ami-0' }, 'InvalidAMIID.NotFound'],
  [{ ami: undefined, validAmiLocationRegex: '.*builder' }, 'no image of self that matches'],
  [{ securityName: 'nobody' }, 'no security group "nobody"'],
])('with %o the worker says "%s"', async (options, error) => {
  const { farm, machines } = await ec2Farm(options);
  await farm.force('quick');
  expect((await workerWhen(farm, ({ state }) => state === 'offline')).error).toContain(error);
  expect(machines).toEqual([]);
});
