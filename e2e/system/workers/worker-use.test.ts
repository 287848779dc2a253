import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sharedFarm } from '../../support/farm-fixture.ts';
import { gate } from '../../support/gate.ts';
import { TestRepository } from '../../support/git-repository.ts';

const farm = await sharedFarm();
const held = gate(farm, 'held');
await (await TestRepository.create(join(farm.home, 'app'))).commit({ file: '' });
await farm.start(`
workers:
  here: { type: local, labels: [gpu] }
repositories:
  app: { type: git, url: app, pollInterval: 0, pipeline: { workers: here } } # granted
  open: { type: git, url: app, pollInterval: 0, pipeline: true }
builders:
  quick: { workers: here, steps: [exit 0] }
  held: { workers: here, steps: [{ command: "${held.wait}" }] }
  node: { workers: here, matrix: { v: [22, 24] }, steps: [exit 0] }
  train: { workers: here, requires: [gpu], steps: [exit 0] }
  each: { matrix: { worker: [here] }, steps: [exit 0] }
  any: { requires: [linux], steps: [exit 0] }
`);

test('the list of workers has what each runs, its load, its free disk and how busy it has been', async () => {
  await farm.build('quick');
  await farm.force('held');
  await farm.until(async () => (await farm.client.get('/workers/here')).running.length > 0);
  expect((await farm.cli('worker', 'list')).stdout).toMatch(
    /^here .* online +gpu, linux, \w+ +[\d.]+ of \d+ CPUs? +[\d.]+ \w+ +<1%, 2 builds +held #1$/m,
  );
  await held.open();
  await farm.buildWhen('held', 1);
});

test('a new worker is offered the lists that lack it, and joins those that it can serve', async () => {
  const { stdout } = await farm.cli('worker', 'invite', 'attic');
  expect(stdout).toContain('attic is not among the workers of app, quick, held and node.');
  expect((await farm.list('/worker-activity'))[1]).toMatchObject({ vitals: null, busy: { builds: 0 } });

  await farm.cli('worker', 'assign', 'attic', '--builder', 'quick');
  expect((await farm.cli('worker', 'assign', 'attic', '--all')).stdout).toBe(
    'attic is now among the workers of held, node, app.',
  );
  expect((await farm.client.get('/config/text')).text).toContain(
    'pipeline: { workers: [here, attic] } } # granted',
  );
  const { builders } = await farm.client.get('/workers/attic');
  expect(builders.map((name) => name.replace(/\W.*/, ''))).toEqual(['quick', 'held', 'node', 'node', 'any']);
});

test('a wrong choice changes nothing, and says what is wrong', async () => {
  const refusal = async (...options: string[]) =>
    (await farm.cli('worker', 'assign', 'attic', ...options)).stderr;
  expect(await refusal('--builder', 'train', '--builder', 'quikc')).toContain('Did you mean "quick"?');
  expect(await refusal('--builder', 'train', '--repository', 'open')).toContain(
    '"open" has no list of workers',
  );
  expect((await farm.client.get('/config/text')).text).toContain('train: { workers: here,');
});

test('a worker that is in use is not removed, and all that names it is listed', async () => {
  await expect(farm.client.delete('/workers/attic')).rejects.toThrow(
    'Take "attic" out of the repositories app and the builders quick, held, node first.',
  );
});
