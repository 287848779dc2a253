import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { newFarm } from '../../support/farm-fixture.ts';
import { gate, printed } from '../../support/gate.ts';
import { processesUnder } from '../../support/processes.ts';

const FIRST = { builder: 'b', number: 1 };

/** Starts a build whose first step waits at a gate. Each step leaves its name in a file when it runs. */
async function begin(steps: Record<string, object>, first: object = {}, rest = '') {
  const farm = await newFarm();
  const go = gate(farm, 'go');
  const marks = join(farm.folder, 'marks');
  const written = Object.entries({
    first: { ...first, then: `${go.wait}; ${first.then ?? ''}` },
    ...steps,
  }).map(([name, { then = '', ...options }]) => ({
    name,
    command: `echo ${name} | tee -a ${marks}; ${then}`,
    ...options,
  }));
  await farm.write('mine.ts', rest);
  await farm.start(`
    ${rest && 'plugins: ./mine.ts'}
    workers: { here: { type: local } }
    locks: { only: {} }
    secrets: { old: { command: echo old-value }, new: { command: echo new-value } }
    builders: { b: { workers: here, steps: ${JSON.stringify(written)} } }`);
  await farm.force('b');
  await printed(farm, FIRST, 'first', 'first');
  const ran = async () => (await readFile(marks, 'utf8')).trim().split('\n');

  /** Kills the master, and lets the worker get as far as it can alone. */
  async function leaveAlone(last: string) {
    await farm.stop('SIGKILL');
    await go.open();
    await expect.poll(ran).toContain(last);
    await expect
      .poll(() => processesUnder(farm.folder).filter(({ cwd }) => cwd.endsWith('/build')))
      .toEqual([]);
    return ran();
  }
  const finish = async () => (await farm.start()).buildWhen('b', 1);
  return { farm, go, ran, leaveAlone, finish };
}

const resultsOf = (build) => Object.fromEntries(build.steps.map(({ name, result }) => [name, result]));

test('with no master, the worker honours timeouts, halts and alwaysRun, and the times are true', async () => {
  const { farm, ran, leaveAlone, finish } = await begin({
    silent: { then: 'sleep 600', timeout: '100ms' },
    unwanted: { doStepIf: false },
    tolerated: { then: 'exit 2', decodeRC: { 2: 'warnings' }, haltOnFailure: true },
    fatal: { then: 'exit 1', haltOnFailure: true },
    halted: {},
    cleanup: { alwaysRun: true },
  });
  const alone = await leaveAlone('cleanup');
  const beforeRestart = Date.now();
  const build = await finish();

  expect(alone).toEqual(['first', 'silent', 'tolerated', 'fatal', 'cleanup']);
  expect(await ran()).toEqual(alone);
  expect(resultsOf(build)).toEqual({
    first: 'success',
    silent: 'failure',
    unwanted: 'skipped',
    tolerated: 'warnings',
    fatal: 'failure',
    halted: 'skipped',
    cleanup: 'success',
  });
  expect(await farm.text(build, 'fatal')).toBe('fatal\n');
  const times = build.steps.flatMap(({ startedAt, finishedAt }) => [startedAt ?? [], finishedAt]).flat();
  expect([...times, build.finishedAt]).toEqual([...times, build.finishedAt].sort());
  expect(Date.parse(build.steps.find(({ name }) => name === 'fatal').finishedAt)).toBeLessThan(beforeRestart);
});

const COUNTING = `
  import { command, definePlugin, defineStep, z } from 'headrace/plugin';
  const plan = (step) => ({ command: step.fillCommand(step.options.command) });
  const make = (runAhead, after) => defineStep({
    options: z.object({ command: command() }), plan, runAhead,
    async run(step) { const outcome = await step.run(plan(step)); after(step); return outcome; },
  });
  export default definePlugin({ steps: {
    sets: make({ sets: ['count'] }, (step) => step.setProperty('count', 7)),
    judges: make({ failsByOutput: true }, (step) => step.addTest({ suite: '', name: 'x', status: 'failed' })),
    throws: make({}, () => { throw new Error('unforeseen'); }),
  } });`;

test.each([
  ['takes a lock', { locks: ['only'] }],
  ['has side effects', { sideEffects: true }],
  ['needs a property that is still to be set', { then: 'test %(count:-0)s = 7' }],
  ['is conditional on such a property', { doStepIf: { count: 7 } }],
])('the worker waits for the master before a step that %s', async (_case, options) => {
  const { ran, leaveAlone, finish } = await begin(
    { second: { type: 'sets' }, held: options, last: {} },
    {},
    COUNTING,
  );
  expect(await leaveAlone('second')).toEqual(['first', 'second']);
  expect((await finish()).result).toBe('success');
  expect(await ran()).toEqual(['first', 'second', 'held', 'last']);
});

test('the worker goes on to a secret that it has, and waits for the master before a new one', async () => {
  const uses = (name: string) => ({
    env: { KEY: `%(secret:${name})s` },
    then: `test "$KEY" = ${name}-value`,
  });
  const { ran, leaveAlone, finish } = await begin({ again: uses('old'), held: uses('new') }, uses('old'));
  expect(await leaveAlone('again')).toEqual(['first', 'again']);
  expect((await finish()).result).toBe('success');
  expect(await ran()).toEqual(['first', 'again', 'held']);
});

test('the worker waits for the master after a step whose output may halt the build', async () => {
  const { ran, leaveAlone, finish } = await begin(
    { second: { type: 'judges', haltOnFailure: true }, last: {} },
    {},
    COUNTING,
  );
  await leaveAlone('second');
  expect(resultsOf(await finish())).toEqual({ first: 'success', second: 'failure', last: 'skipped' });
  expect(await ran()).toEqual(['first', 'second']);
});

test('a halt that the worker could not foresee ends what it went on to, and says so', async () => {
  const { farm, go, ran, finish } = await begin(
    { second: { then: 'sleep 600' }, cleanup: { alwaysRun: true } },
    { type: 'throws' },
    COUNTING,
  );
  await farm.stop('SIGKILL');
  await go.open();
  await expect.poll(ran).toContain('second');

  expect((await finish()).steps).toMatchObject([
    { result: 'exception' },
    { result: 'skipped', text: expect.stringContaining('already begun') },
    { result: 'success' },
  ]);
  expect(await ran()).toEqual(['first', 'second', 'cleanup']);
});
