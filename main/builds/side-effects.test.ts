import { join } from 'node:path';
import { expect, test } from 'vitest';
import { untilRunning } from '../../e2e/support/farm-state.ts';
import { gate, printed } from '../../e2e/support/gate.ts';
import { endProcessesUnder } from '../../e2e/support/processes.ts';
import { BuildHarness } from './build-harness.fixture.ts';

/** `parent` triggers `relay`, which triggers `deploy`. Both wait for their child, or neither does. */
async function chain({ waitForFinish, sideEffects = true }) {
  const farm = await BuildHarness.forTest();
  const trigger = (schedulers) => ({ type: 'trigger', schedulers, waitForFinish });
  const held = (name) => ({ name, command: `echo begun; ${gate(farm, name).wait}` });
  const config = {
    workers: { doomed: { type: 'local', baseDir: join(farm.folder, 'doomed') }, safe: { type: 'local' } },
    builders: {
      parent: { workers: 'doomed', cancelSuperseded: true, steps: [trigger('first'), held('rest')] },
      relay: { workers: 'safe', steps: [trigger('second')] },
      deploy: { workers: 'safe', steps: [{ ...held('ship'), sideEffects }] },
    },
    schedulers: {
      commits: { type: 'change', builders: 'parent' },
      first: { type: 'triggerable', builders: 'relay' },
      second: { type: 'triggerable', builders: 'deploy' },
    },
  };
  await farm.start(JSON.stringify(config));
  const commit = (revision) => farm.client.post('/changes', { who: 'hook', revision });
  const loseParent = async () => {
    await printed(farm, { builder: 'parent', number: 1 }, 'rest', 'begun');
    await endProcessesUnder(join(farm.folder, 'doomed'));
    return farm.buildWhen('parent', 1);
  };
  return { farm, commit, loseParent };
}

const NOT_RETRIED = { result: 'exception', text: expect.stringContaining('trigger has side effects') };

test.each([
  ['is not repeated once its grandchild has deployed', true, NOT_RETRIED],
  ['is repeated if its descendants have no side effects', false, { result: 'retry' }],
])('a build that loses its agent %s', async (_what, sideEffects, expected) => {
  const { farm, commit, loseParent } = await chain({ waitForFinish: true, sideEffects });
  await gate(farm, 'ship').open();
  await commit('r1');
  expect(await loseParent()).toMatchObject(expected);
});

test('a build that loses its agent is not repeated while a child is still to trigger a deployment', async () => {
  const { farm, commit, loseParent } = await chain({ waitForFinish: false });
  await farm.client.post('/builders/relay/pause');
  await commit('r1');
  expect(await loseParent()).toMatchObject(NOT_RETRIED);
});

test('a newer commit does not supersede a build whose grandchild is deploying', async () => {
  const { farm, commit } = await chain({ waitForFinish: true });
  await commit('r1');
  await untilRunning(farm, 'deploy');
  await commit('r2');
  await farm.until(async () => (await farm.list('/queue')).length > 0);
  await Promise.all([gate(farm, 'ship').open(), gate(farm, 'rest').open()]);
  for (const builder of ['deploy', 'parent'])
    expect(await farm.buildWhen(builder, 1)).toMatchObject({ result: 'success' });
});
