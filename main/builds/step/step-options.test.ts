import { expect, test } from 'vitest';
import { buildPath } from '../../client/client.ts';
import { BuildHarness } from '../build-harness.fixture.ts';

const farm = await BuildHarness.forFile();

await farm.start(`
  workers: { here: { type: local } }
  builders:
    conditional:
      workers: here
      steps:
        - { name: never, command: exit 1, doStepIf: false }
        - { name: asked, command: 'true', doStepIf: '%(deploy:-)s' }
        - { name: release, command: 'true', doStepIf: { branch: [main, release/*] } }
    shaky:
      workers: here
      steps:
        - command: echo try >> tries-%(buildnumber)s; test $(wc -l < tries-%(buildnumber)s) -ge %(needed)s
          retry: 2
    patient:
      workers: here
      steps: [{ command: exit 1, retry: { repeats: 1, delay: 1h } }]
    delayed:
      workers: here
      steps: [{ command: test -e tried || ! touch tried, retry: { repeats: 1, delay: 1h } }]
    unestimated:
      workers: here
      useProgress: false
      steps: [{ command: 'echo started; sleep %(seconds)s' }]
`);

test('doStepIf skips a step by a property or a glob, and the build passes', async () => {
  const resultsOf = async (body) => {
    const build = await farm.build('conditional', body);
    return [build.result, ...build.steps.map(({ result }) => result)];
  };
  expect(await resultsOf({})).toEqual(['success', 'skipped', 'skipped', 'skipped']);
  expect(await resultsOf({ branch: 'release/2', properties: { deploy: 'yes' } })).toEqual([
    'success',
    'skipped',
    'success',
    'success',
  ]);
});

test('a failed step is tried again as often as it may, in one log', async () => {
  const passed = await farm.build('shaky', { properties: { needed: 3 } });
  expect(passed.result).toBe('success');
  const endings = (await farm.rows(passed, 'shell')).filter((row) => /^(exit code|Trying)/.test(row));
  expect(endings).toEqual([
    'exit code 1',
    'Trying again (1 of 2)',
    'exit code 1',
    'Trying again (2 of 2)',
    'exit code 0',
  ]);

  expect((await farm.build('shaky', { properties: { needed: 4 } })).result).toBe('failure');
});

test('Stop ends the wait between two tries', async () => {
  await farm.force('patient');
  const build = await farm.buildWhen(
    'patient',
    1,
    ({ steps }) => steps[0].text === 'Trying again in 1h (1 of 1)',
  );
  await farm.client.post(`${buildPath(build)}/stop`);
  expect((await farm.buildWhen('patient', 1)).result).toBe('cancelled');
});

test('useProgress: false gives no ETA, even with a history', async () => {
  await farm.build('unestimated', { properties: { seconds: 0 } });
  await farm.force('unestimated', { properties: { seconds: 600 } });
  const build = await farm.buildWhen('unestimated', 2, ({ steps }) => steps[0].logs[0]?.bytes > 0);
  expect([build.eta, build.steps[0].eta]).toEqual([null, null]);
});

test('a failed step is tried again once its delay has passed', async () => {
  await farm.force('delayed');
  await farm.buildWhen('delayed', 1, ({ steps }) => steps[0].text === 'Trying again in 1h (1 of 1)');
  farm.clock.advance(3_600_000);
  expect((await farm.buildWhen('delayed', 1)).result).toBe('success');
});
