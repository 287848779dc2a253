import { expect, test } from 'vitest';
import { gate, printed } from '../../e2e/support/gate.ts';
import { BuildHarness } from './build-harness.fixture.ts';

test('neither a repeated plain stop nor cancelling the set ends the clean-up of a stopping build', async () => {
  const farm = await BuildHarness.forTest();
  const tidying = gate(farm, 'tidy');
  await farm.start(`
    workers: { here: { type: local } }
    builders:
      b:
        workers: here
        steps:
          - { name: work, command: echo working; sleep 600 }
          - { name: tidy, command: 'echo tidying; ${tidying.wait}', alwaysRun: true }`);
  const build = { builder: 'b', number: 1 };
  const stop = () => farm.client.post('/builders/b/builds/1/stop', { keepCleanUp: true });
  await farm.force('b');
  await printed(farm, build, 'work', 'working');
  expect(await farm.show(build)).not.toHaveProperty('stopping');

  expect(await stop()).toMatchObject({ result: null, stopping: true });
  await printed(farm, build, 'tidy', 'tidying');
  await stop();
  expect(await farm.client.post('/buildsets/1/cancel')).toMatchObject({
    builds: [{ stopping: true }],
    plan: [{ stopping: true }],
  });
  await tidying.open();

  const finished = await farm.buildWhen('b', 1);
  expect(finished).toMatchObject({
    result: 'cancelled',
    steps: [{ result: 'cancelled' }, { result: 'success' }],
  });
  expect(finished).not.toHaveProperty('stopping');
  await expect(stop()).rejects.toThrow('has already finished');
});
