import { expect, test } from 'vitest';
import { newFarm } from '../../support/farm-fixture.ts';

const VALID = `
workers: { here: { type: local } }
builders: { test: { workers: here, steps: [{ command: 'true' }] } }
`;
const INVALID = `${VALID}oops: 1\n`;
const WHERE_TO_LOOK = '"headrace status" lists the errors.';

test('an answer about a missing entry points at the errors of a farm.yaml that is not applied', async () => {
  const farm = await newFarm();
  await farm.start(INVALID);
  const notInUse = `farm.yaml has errors, so none of it is in use. ${WHERE_TO_LOOK}`;

  expect((await farm.cli('log', 'test')).stderr).toContain(`There is no builder "test". ${notInUse}`);
  expect((await farm.cli('status', '--commit', 'abc1234', '--repository', 'app')).stderr).toContain(
    `no repository "app". ${notInUse}`,
  );
  for (const listing of [['schedulers'], ['worker', 'list'], ['reporter', 'list']])
    expect((await farm.cli(...listing)).stdout).toContain(notInUse);
  expect((await farm.cli('status')).stdout).toContain('oops');
  const params = { name: 'test' };
  for (const route of ['/builders/:name/force', '/workers/:name/pause', '/reporters/:name/test'] as const)
    await expect(farm.client.post(route, {}, { params })).rejects.toThrow(notInUse);

  const ask = () => farm.client.get('/builders/:name', { params: { name: 'tests' } });
  await farm.write('farm.yaml', VALID);
  await farm.cli('reconfig');
  await expect(ask()).rejects.toThrow('There is no builder "tests". Did you mean "test"?');

  await farm.write('farm.yaml', INVALID.replace('test:', 'tests:'));
  await farm.cli('reconfig');
  await expect(ask()).rejects.toThrow(`so its latest changes are not in use. ${WHERE_TO_LOOK}`);
});
