import { expect, test } from 'vitest';
import { farmOf, QueueHarness } from '../queue/queue-harness.fixture.ts';
import { describeFinished } from './describe-build.ts';

test('the failed step is the one that failed the build, whatever the steps are called', async () => {
  const steps = [
    { name: 'test', command: 'lint', flunkOnFailure: false },
    { name: 'test: unit', command: 'check' },
  ];
  const harness = await QueueHarness.open(farmOf({ a: { steps } }));
  const { store } = harness;
  harness.force('a');
  const build = harness.build('a #1');
  for (const { id } of store.steps.ofBuild(build.id)) store.steps.update(id, { result: 'failure' });
  store.builds.finish(build, { result: 'failure', text: 'test: unit: exit code 1', finishedAt: 1 });

  expect(describeFinished(store, store.builds.get(build.id), '').failedStep?.name).toBe('test: unit');
});
