import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BuildHarness } from '../build-harness.fixture.ts';
import { gate, printed } from '../../../e2e/support/gate.ts';
import { buildPath } from '../../client/client.ts';

const farm = await BuildHarness.forFile();
const never = gate(farm, 'never');
await farm.start(`
properties: { level: farm, kept: farm }
workers: { here: { type: local, baseDir: ${farm.folder}/work, properties: { level: worker } } }
locks: { only: {} }
builders:
  missing: { workers: here, steps: [{ command: [no-such-tool] }] }
  limits:
    workers: here
    steps:
      - { name: silent, command: sleep 600, timeout: 100ms }
      - { name: chatty, command: "while :; do echo .; sleep 0.02; done", maxTime: 100ms }
  data:
    workers: here
    env: { VALUE: "%(value)s" }
    steps:
      - command: printf '[%s]' %(value)s "%(value)s" '%(value)s' "$VALUE"
      - command: [printf, "[%s]", "%(value)s"]
  unset: { workers: here, steps: [{ command: echo %(valeu)s }, { command: "true" }] }
  levels: { workers: here, steps: [{ command: echo %(kept)s %(level)s %(buildername)s %(buildnumber)s }] }
  halting:
    workers: here
    steps:
      - { type: test, command: exit 1 }
      - { type: compile, command: exit 2 }
      - { command: "true" }
      - { command: "true", alwaysRun: true }
  stopped:
    workers: here
    steps:
      - { command: "echo started; ${never.wait}" }
      - { command: "true" }
      - { name: tidy, command: "true", alwaysRun: true }
      - { name: stuck, command: "echo started; ${never.wait}", alwaysRun: true }
  stubborn:
    workers: here
    steps: [{ command: "trap '' TERM; sleep 600 & echo $! >../../pid; echo started; wait", locks: [only] }]
  next:
    workers: here
    steps: [{ command: "! grep -s 'State:.[^Z]' /proc/$(cat ../../pid)/status", locks: [only] }]
`);

test('a missing program fails its step, which names it and the worker', async () => {
  expect(await farm.build('missing')).toMatchObject({
    result: 'failure',
    text: expect.stringMatching(/worker here.*no-such-tool/),
  });
});

test('timeout ends a silent command, and maxTime one that goes on printing', async () => {
  expect((await farm.build('limits')).steps).toMatchObject([
    { result: 'failure', text: 'ended after 100ms without output (timeout)' },
    { result: 'failure', text: 'ended after running for 100ms (maxTime)' },
  ]);
});

test('a property with shell syntax stays data, bare, in quotes, in the environment and in a list', async () => {
  const marker = join(farm.folder, 'marker');
  const value = `a  * '"; touch ${marker}; $(touch ${marker}) \`touch ${marker}\` \\\n%(level)s`;
  const build = await farm.build('data', { properties: { value } });
  expect(await farm.text(build, 'shell')).toBe(`[${value}]`.repeat(4));
  expect(await farm.text(build, 'shell-2')).toBe(`[${value}]`);
  expect(existsSync(marker)).toBe(false);
});

test('an unset property is an exception that names it', async () => {
  expect((await farm.build('unset', { properties: { value: 1 } })).steps).toMatchObject([
    { result: 'exception', text: expect.stringContaining('"valeu" is not set. Did you mean "value"?') },
    { result: 'skipped' },
  ]);
});

test("a worker's property overrides the farm's, and a forced one overrides both", async () => {
  expect(await farm.text(await farm.build('levels'), 'shell')).toBe('farm worker levels 1\n');
  const forced = await farm.build('levels', { properties: { level: 'force' } });
  expect(await farm.text(forced, 'shell')).toBe('farm force levels 2\n');
});

test('a failed test goes on, a failed compile halts, and then only alwaysRun steps run', async () => {
  const { result, steps } = await farm.build('halting');
  expect(result).toBe('failure');
  expect(steps.map((step) => step.result)).toEqual(['failure', 'failure', 'skipped', 'success']);
});

test('a stop leaves the alwaysRun steps to run, and a second stop ends those too', async () => {
  const build = { builder: 'stopped', number: 1 };
  await farm.force('stopped');
  for (const step of ['shell', 'stuck']) {
    await printed(farm, build, step, 'started');
    await farm.client.post(`${buildPath(build)}/stop`, { reason: 'enough' });
  }
  const { result, text, steps } = await farm.buildWhen('stopped', 1);
  expect([result, text]).toEqual(['cancelled', 'enough']);
  expect(steps.map((step) => step.result)).toEqual(['cancelled', 'skipped', 'success', 'cancelled']);
  await expect(farm.client.post(`${buildPath(build)}/stop`)).rejects.toThrow('has already finished');
});

test("a stopped step's processes are gone before its locks are released, even those that ignore TERM", async () => {
  const build = { builder: 'stubborn', number: 1 };
  await farm.force('stubborn');
  await printed(farm, build, 'shell', 'started');
  await farm.force('next');
  await farm.buildWhen('next', 1, ({ steps }) => steps[0].state === 'waiting');
  await farm.client.post(`${buildPath(build)}/stop`);
  expect(await farm.buildWhen('next', 1)).toMatchObject({ result: 'success' });
});
