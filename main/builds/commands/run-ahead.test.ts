import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gate, printed } from '../../../e2e/support/gate.ts';
import { buildPath } from '../../client/client.ts';
import { BuildHarness } from '../build-harness.fixture.ts';

const FIRST = { builder: 'b', number: 1 };

/** Starts a build whose first step waits at a gate. Each step leaves its name in a file when it runs. */
async function begin(steps: Record<string, object>, first: object = {}) {
  const farm = await BuildHarness.forTest();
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
  await farm.start(`
    workers: { here: { type: local } }
    secrets: { new: { command: 'touch was-read; echo new-value' } }
    builders: { b: { workers: here, steps: ${JSON.stringify(written)} } }`);
  await farm.force('b');
  await printed(farm, FIRST, 'first', 'first');
  const ran = async () => (await readFile(marks, 'utf8')).trim().split('\n');
  return { farm, go, ran };
}

const resultsOf = (build) => Object.fromEntries(build.steps.map(({ name, result }) => [name, result]));

test('the secret of a step after a halt is never read, and so never leaves the master', async () => {
  const { farm, go } = await begin(
    { halted: { env: { KEY: '%(secret:new)s' } } },
    { then: 'exit 1', haltOnFailure: true },
  );
  await go.open();
  expect(resultsOf(await farm.buildWhen('b', 1))).toEqual({ first: 'failure', halted: 'skipped' });
  expect(existsSync(join(farm.home, 'was-read'))).toBe(false);
});

test('Stop withdraws the planned steps, and what always runs runs once', async () => {
  const { farm, ran } = await begin({ second: {}, cleanup: { alwaysRun: true } });
  await farm.client.post(`${buildPath(FIRST)}/stop`);
  const build = await farm.buildWhen('b', 1);

  expect(resultsOf(build)).toEqual({ first: 'cancelled', second: 'skipped', cleanup: 'success' });
  expect(await ran()).toEqual(['first', 'cleanup']);
  expect(await farm.text(build, 'cleanup')).toBe('cleanup\n');
});
