import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gate, printed } from '../../../e2e/support/gate.ts';
import { killAll, processesUnder } from '../../../e2e/support/processes.ts';
import { BuildHarness } from '../build-harness.fixture.ts';
import { actionsFarm } from './uses/actions-farm.fixture.ts';

const BUILD = { builder: 'widget/ci/a', number: 1 };

/** Asked through a file, it prints more than a pipe holds, and then answers. */
const SERVER = `(until [ -e ask ]; do sleep 0.02; done; seq 100000 && touch answer; exec sleep 1000) &
  sleep 1001 &`;

async function startServer() {
  const actions = await actionsFarm(await BuildHarness.forTest());
  const { farm, commit } = actions;
  const ask = `echo held; ${gate(farm, 'ask').wait}; touch ask; until [ -e answer ]; do sleep 0.02; done`;
  await commit({ a: [{ run: SERVER }, { name: 'ask', run: ask }] });
  const buildset = await farm.force('widget');
  await printed(farm, BUILD, 'ask', 'held');
  const processes = () => processesUnder(join(farm.folder, 'work'));
  const sleepers = () => processes().filter(({ argv }) => /^sleep 100\d$/.test(argv.join(' ')));
  return { ...actions, buildset, sleepers };
}

test('what a step starts in the background outlives it and a restart of the master, and ends with the job', async () => {
  const { farm, buildset, finished, sleepers } = await startServer();
  await farm.restart();
  await gate(farm, 'ask').open();
  expect((await finished(buildset)).a.result).toBe('success');
  await expect.poll(sleepers).toEqual([]);
});

test('the next agent ends what the steps of a killed agent left in the background', async () => {
  const { farm, sleepers } = await startServer();
  await expect.poll(sleepers).toHaveLength(1);
  const [{ pid }] = sleepers();
  killAll(processesUnder(farm.folder).filter(({ argv }) => argv.includes('daemon')));
  await expect.poll(() => sleepers().map((each) => each.pid)).not.toContain(pid);
});
