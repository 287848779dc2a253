import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { expect, test, vi } from 'vitest';
import { ALARMS } from '../../../main/builds/plugin-guard/marker.ts';
import { findHome } from '../../../main/files/home.ts';
import { newFarm } from '../../support/farm-fixture.ts';

const gate = (name: string) => `until [ -e "$HEADRACE_HOME/${name}" ]; do sleep 0.02; done; echo through`;

/** Starts two builds with steps of one plugin. The body runs in `guilty` once the test has written `go`. */
async function startWith(body: string, env = {}) {
  const farm = await newFarm();
  Object.assign(farm.env, env);
  await farm.write(
    'mine.ts',
    `import { definePlugin, z } from 'headrace/plugin';
     const wait = (step, name) => step.run({ command: ${JSON.stringify(gate('NAME'))}.replace('NAME', name) });
     export default definePlugin({ steps: {
       bad: { options: z.object({}), async run(step) { await wait(step, 'go'); ${body} } },
       good: { options: z.object({}), run: (step) => wait(step, 'end') },
     } });`,
  );
  await farm.start(`
    plugins: [./mine.ts]
    workers: { here: { type: local } }
    builders:
      guilty: { workers: here, steps: [{ type: bad }, { name: tidy, command: 'true', alwaysRun: true }] }
      innocent: { workers: here, steps: [{ type: good }] }`);
  for (const builder of ['innocent', 'guilty']) {
    await farm.force(builder);
    await farm.buildWhen(builder, 1, ({ steps }) => steps[0].logs.length > 0);
  }
  return farm;
}

async function expectOnlyTheGuiltyToEnd(farm, text: string) {
  const [step, tidy] = (await farm.buildWhen('guilty', 1)).steps;
  expect(step).toMatchObject({ result: 'exception', text: expect.stringContaining(`step "bad" ${text}`) });
  expect(tidy.result).toBe('success');
  await farm.write('end', '');
  expect((await farm.buildWhen('innocent', 1)).result).toBe('success');
}

test.each([
  ['at once', 'process.exit(3);'],
  ['from a timer', 'await new Promise(() => setTimeout(() => process.exit(3)));'],
])('a step that calls process.exit %s ends by name, and the master goes on', async (_when, body) => {
  const farm = await startWith(body);
  await farm.write('go', '');
  await expectOnlyTheGuiltyToEnd(farm, 'called process.exit');
});

test.each([
  ['awaits', 'for (;;) await null;'],
  ['observes', 'step.observe(() => { for (;;); }); await step.run({ command: "echo" });'],
])('a step that loops for ever as it %s is not run again after a restart', async (_how, body) => {
  const farm = await startWith(body);
  await farm.write('go', '');
  // A master that hangs sends no event.
  const alarm = async () => (await readFile(findHome(farm.home).pluginMarker, 'utf8'))[0];
  await vi.waitUntil(async () => (await alarm()) === ALARMS.held, 30_000);
  await farm.stop('SIGKILL');
  await farm.start();
  await expectOnlyTheGuiltyToEnd(farm, 'hung the master');
});

test('a step that uses up the memory is not run again after a restart', async () => {
  const body = `for (const kept = []; ; kept.push(new Array(500_000).fill(0.5))) await new Promise((go) => setTimeout(go, 10));`;
  const farm = await startWith(body, { NODE_OPTIONS: '--max-old-space-size=400' });
  await Promise.all([once(farm.master, 'exit'), farm.write('go', '')]);
  await farm.start();
  await expectOnlyTheGuiltyToEnd(farm, '');
});

test('a step that kills the master with no warning is given up after the third time', async () => {
  const farm = await startWith(`process.kill(process.pid, 'SIGKILL');`);
  await Promise.all([once(farm.master, 'exit'), farm.write('go', '')]);
  for (let death = 2; death <= 3; death++) {
    // It may be dead before it is ready.
    await farm.start().catch(() => undefined);
    if (farm.master.signalCode === null) await once(farm.master, 'exit');
  }
  await farm.start();
  await expectOnlyTheGuiltyToEnd(farm, 'crashed the master 3 times');
});

test('kills from outside end no healthy step', async () => {
  const farm = await startWith(`return { result: 'success' };`);
  for (let kill = 0; kill < 4; kill++) {
    await farm.stop('SIGKILL');
    await farm.start();
  }
  await Promise.all([farm.write('go', ''), farm.write('end', '')]);
  for (const builder of ['guilty', 'innocent'])
    expect((await farm.buildWhen(builder, 1)).result).toBe('success');
});
