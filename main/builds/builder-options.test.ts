import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BuildHarness } from './build-harness.fixture.ts';

const farm = await BuildHarness.forFile();
const file = (name: string): string => join(farm.home, name);
const hang = (name: string): string => `touch ${file(name)}; sleep 600`;
const reached = (name: string) => expect.poll(() => existsSync(file(name))).toBe(true);
const resultsOf = ({ steps }: { steps: { result: string | null }[] }) => steps.map(({ result }) => result);

await farm.start(`
workers: { here: { type: local }, one: { type: local, maxBuilds: 1 } }
builders:
  strict:
    workers: here
    strict: true
    steps: &script ["echo CI is $CI\\nfalse\\necho went' 'on", 'true']
  lenient: { workers: here, env: { CI: null }, steps: *script }
  together:
    workers: here
    failFast: true
    matrix: { n: [1, 2] }
    steps: ['if [ %(n)s = 2 ]; then ${hang('sibling')}; fi; until [ -e ${file('sibling')} ]; do sleep 0.05; done; exit 3']
  inTurn: { workers: one, failFast: true, matrix: { n: [1, 2] }, steps: [exit 3] }
  patient: { workers: one, matrix: { n: [1, 2] }, steps: [exit 3] }
  other: { workers: one, steps: ['true'] }
  all: { workers: one, needs: [inTurn, other], steps: ['true'] }
  limited:
    workers: here
    maxTime: 1h
    steps: ['${hang('limited-%(buildnumber)s')}', 'true', { command: 'true', alwaysRun: true }]
  ahead:
    workers: here
    maxTime: 1h
    steps: ['touch ${file('begun')}; until [ -e ${file('go')} ]; do sleep 0.05; done', { command: 'true', sideEffects: true }]
`);

test('a strict build sets CI, and ends at the first failing line of a script', async () => {
  const build = await farm.build('strict');
  expect(resultsOf(build)).toEqual(['failure', 'skipped']);
  expect(build.text).toBe('echo CI is: echo CI is $CI: exit code 1');
  const log = await farm.text(build, 'echo CI is');
  expect(log).toContain('CI is true');
  expect(log).not.toContain('went on');
});

test('a build that is not strict goes by the last line of a script', async () => {
  const build = await farm.build('lenient');
  expect(resultsOf(build)).toEqual(['success', 'success']);
  expect(await farm.text(build, 'echo CI is')).toContain('went on');
});

test('failFast stops a running build of the matrix, and the set fails', async () => {
  const { result, plan } = await farm.finished(await farm.force('together'));
  expect(result).toBe('failure');
  expect(plan).toMatchObject([
    { result: 'failure' },
    { result: 'cancelled', text: 'together-1 failed (failFast)' },
  ]);
});

test('failFast cancels the waiting builds of the matrix, and no others', async () => {
  const { result, plan } = await farm.finished(await farm.force('all'));
  expect(result).toBe('failure');
  expect(plan).toMatchObject([
    { builder: 'inTurn-1', result: 'failure' },
    { builder: 'inTurn-2', result: 'cancelled', build: null, text: expect.stringContaining('failFast') },
    { builder: 'other', result: 'success' },
    { builder: 'all', result: 'skipped' },
  ]);
});

test('without failFast the whole matrix is built', async () => {
  const { plan } = await farm.finished(await farm.force('patient'));
  expect(plan.map(({ result }) => result)).toEqual(['failure', 'failure']);
});

test('maxTime fails a build and leaves its clean-up, and a restart does not renew it', async () => {
  const buildset = await farm.force('limited');
  await reached('limited-1');
  farm.clock.advance(40 * 60_000);
  await farm.restart();
  await farm.until(
    async () => (await farm.client.get('/workers/:name', { params: { name: 'here' } })).state === 'online',
  );
  farm.clock.advance(21 * 60_000);
  await farm.finished(buildset);
  const build = await farm.show({ builder: 'limited', number: 1 });
  expect(build).toMatchObject({ result: 'failure', text: expect.stringMatching(/1 ?h.*\(maxTime\)$/) });
  expect(resultsOf(build)).toEqual(['failure', 'skipped', 'success']);
});

test('a build whose maxTime passed while the master was away starts no further step', async () => {
  const buildset = await farm.force('ahead');
  await reached('begun');
  await farm.stop();
  await farm.write('go', '');
  farm.clock.advance(61 * 60_000);
  await farm.start();
  await farm.finished(buildset);
  const build = await farm.show({ builder: 'ahead', number: 1 });
  expect(build).toMatchObject({ result: 'failure', text: expect.stringContaining('(maxTime)') });
  expect(build.steps[1].result).toBe('skipped');
});
