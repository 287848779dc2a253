import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { newFarm } from '../../support/farm-fixture.ts';
import { ROOT } from '../../support/farm.ts';
import { gate, printed } from '../../support/gate.ts';
import { dockerFor } from '../../support/services/containers.ts';
import { configWith, held, noInstanceLeft, workerWhen } from './fleet.fixture.ts';

test('a machine is switched on for a build, once across a restart, and off when it is idle', async () => {
  const farm = await newFarm();
  const worker = {
    type: 'command',
    command: ['sh', '-c', 'test -e on && SHELL=/bin/sh exec sh'],
    start: 'touch on; echo start >>switched',
    stop: ['sh', '-c', 'rm on; echo stop >>switched'],
    buildWaitTimeout: '200ms',
  };
  await farm.start(configWith(farm, worker));
  expect(await farm.list('/workers')).toMatchObject([{ state: 'standby', maxBuilds: null }]);
  await farm.force('held');
  await printed(farm, held(1), 'shell', 'started');
  await farm.stop('SIGKILL');
  await farm.start();
  expect(await farm.build('quick')).toMatchObject({ result: 'success' });
  await gate(farm, 'go').open();
  expect(await farm.buildWhen('held', 1)).toMatchObject({ result: 'success' });
  await noInstanceLeft(farm);
  expect(await readFile(join(farm.home, 'switched'), 'utf8')).toBe('start\nstop\n');
});

test('a machine stays on while its worker is renamed, idle or building, and is switched off once', async () => {
  const farm = await newFarm();
  const config = (name: string, buildWaitTimeout = '1h') =>
    configWith(farm, {
      type: 'command',
      command: ['sh', '-c', 'SHELL=/bin/sh exec sh'],
      start: 'echo start >>switched',
      stop: 'echo stop >>switched',
      buildWaitTimeout,
    }).replaceAll('"w"', `"${name}"`);
  const switched = () => readFile(join(farm.home, 'switched'), 'utf8');
  await farm.start(config('first'));
  await farm.build('quick');
  await farm.reconfigure(config('second'));
  await farm.force('held');
  await printed(farm, held(1), 'shell', 'started');
  await farm.reconfigure(config('w', '200ms'));
  expect(await farm.build('quick')).toMatchObject({ result: 'success', worker: 'w' });
  await noInstanceLeft(farm);
  expect(await switched()).toBe('start\n');
  await gate(farm, 'go').open();
  expect(await farm.buildWhen('held', 1)).toMatchObject({ result: 'success', worker: 'second' });
  await expect.poll(switched).toBe('start\nstop\n');
});

test.for([
  ['stays on if its worker only loses the commands', 'SHELL=/bin/sh exec sh', 'start\n'],
  ['is switched off if its worker becomes another', 'SHELL=/bin/sh exec /bin/sh', 'start\nstop\n'],
])('a switched machine %s', async ([, laterShell, switched]) => {
  const farm = await newFarm();
  const worker = (shell: string) => ({ type: 'command', command: ['sh', '-c', shell] });
  const commands = { start: 'echo start >>switched', stop: 'echo stop >>switched' };
  await farm.start(configWith(farm, { ...worker('SHELL=/bin/sh exec sh'), ...commands }));
  await farm.build('quick');
  await farm.reconfigure(configWith(farm, worker(laterShell)));
  expect(await farm.build('quick')).toMatchObject({ result: 'success' });
  await farm.stop();
  expect(await readFile(join(farm.home, 'switched'), 'utf8')).toBe(switched);
});

test('a worker that failed to start goes back to standby when no build wants it, and still says why', async () => {
  const farm = await newFarm();
  await farm.start(configWith(farm, { type: 'command', command: ['sh'], start: 'false' }));
  expect(await farm.cli('worker', 'start', 'w')).toMatchObject({ exitCode: 1 });
  expect(await workerWhen(farm, ({ state }) => state === 'standby')).toMatchObject({
    error: null,
    onDemand: { failure: '"false" failed (exit code 1).' },
  });
});

test('a machine whose stop command fails is still started for the next build', async () => {
  const farm = await newFarm();
  const command = ['sh', '-c', 'SHELL=/bin/sh exec sh'];
  const stop = 'PASSWORD=hunter2 false --password hunter2';
  await farm.start(
    configWith(farm, { type: 'command', command, start: 'true', stop, buildWaitTimeout: '200ms' }),
  );
  expect(await farm.build('quick')).toMatchObject({ result: 'success' });
  const shown = await farm.until(async () =>
    /It cannot be stopped[^}]*/.exec(JSON.stringify(await farm.list('/workers'))),
  );
  expect(shown[0]).toContain('false');
  expect(shown[0]).not.toContain('hunter2');
  expect(await farm.build('quick')).toMatchObject({ result: 'success' });
});

test("a removed worker's machine that cannot be stopped is named by status and doctor, until it is", async () => {
  const farm = await newFarm();
  const command = ['sh', '-c', 'SHELL=/bin/sh exec sh'];
  const stop = 'test -e mended && touch off';
  await farm.start(configWith(farm, { type: 'command', command, start: 'true', stop }));
  await farm.build('quick');
  await farm.reconfigure('{}');
  const stranded = async () => (await farm.client.get('/farm')).strandedInstances;
  await expect
    .poll(stranded)
    .toMatchObject([{ worker: 'w', id: 'sh', error: expect.stringContaining('stopped') }]);
  const complaint = expect.stringContaining('of the removed worker w (sh) may still be running');
  expect(await farm.cli('status')).toMatchObject({ stdout: complaint });
  expect(await farm.cli('doctor')).toMatchObject({ exitCode: 1, stdout: complaint });

  await farm.stop('SIGKILL');
  await farm.write('mended', '');
  await farm.start();
  await expect.poll(() => existsSync(join(farm.home, 'off'))).toBe(true);
  expect(await stranded()).toEqual([]);
});

test("the manual's plugin starts an instance, which serves a build and is stopped as too old for another", async () => {
  const farm = await newFarm();
  const { containers, worker } = dockerFor(farm);
  onTestFinished(() => containers.removeAll());
  const manual = await readFile(join(ROOT, 'docs', 'workers', 'on-demand.md'), 'utf8');
  const [, plugin] = /^```ts\n(.*?)^```/ms.exec(manual);
  const shortLived = plugin.replace('address:', 'lifetime: () => 0, address:');
  await farm.write('sandbox.ts', shortLived.replaceAll("'nerdctl'", `...${JSON.stringify(worker.program)}`));
  const sandbox = { type: 'sandbox', image: 'alpine' };
  await farm.start(configWith(farm, sandbox, { plugins: ['./sandbox.ts'] }));
  expect(await farm.build('quick')).toMatchObject({ result: 'success', properties: { instance: 1 } });
  await noInstanceLeft(farm);
  expect(containers.all()).toEqual([]);
});
