import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { gate } from '../../e2e/support/gate.ts';
import { TestRepository } from '../../e2e/support/git-repository.ts';
import { HookServer } from '../../e2e/support/hook-server.ts';
import { BuildHarness } from '../builds/build-harness.fixture.ts';

const LIBRARY = `
    library:
      workers: here
      inputs: ['lib/**']
      outputs: [version]
      steps:
        - { type: checkout }
        - { type: setProperty, property: version, command: cat lib/version }
        - { type: upload, src: lib/version }
        - { command: 'test ! -e lib/broken' }`;

const APP = `
    app:
      workers: here
      needs: [library]
      inputs: ['app/**']
      steps:
        - { type: checkout }
        - { type: download, from: needs, dest: got }
        - { name: show, command: 'echo %(version)s $(cat got/lib/version) $(cat app/main)' }`;

async function startFarm(builders: string, scheduled: string, more = '') {
  const farm = await BuildHarness.forTest();
  const origin = await TestRepository.create(join(farm.folder, 'origin'));
  await origin.commit({ 'lib/version': '1', 'app/main': 'a', README: '' });
  const config = (text = builders, rest = more) => `
  workers: { here: { type: local } }
  repositories: { widget: { type: git, url: ${origin.folder}, pollInterval: 0, defaultBranch: main } }
  schedulers: { pushes: { type: change, branches: ['**'], builders: [${scheduled}] } }
  ${rest}
  builders:${text}`;
  await farm.start(config());
  const poll = () => farm.client.post('/repositories/widget/poll');
  await poll();

  let last = 0;
  /** What answered each builder of a set: "#2" is a new build, and "=1" a reused one. */
  const answers = async (id: number) => {
    const { plan } = await farm.finished((last = id));
    const answerOf = ({ build, reusedFrom }) => (reusedFrom ? `=${reusedFrom.number}` : `#${build?.number}`);
    return plan.map((planned) => `${planned.builder}${answerOf(planned)}`).join(' ');
  };
  const push = async (files: Record<string, string | null>) => {
    await origin.commit(files);
    await poll();
    await farm.until(() => farm.client.get(`/buildsets/${last + 1}`).catch(() => undefined));
    return answers(last + 1);
  };
  const reasons = async (builder: string, number: number) =>
    (await farm.buildWhen(builder, number, ({ whyNotReused }) => whyNotReused.length > 0)).whyNotReused;
  return { farm, origin, config, answers, push, reasons };
}

test('only the builders whose inputs changed are built, with the outputs and artifacts of the rest', async () => {
  const { farm, origin, push, reasons } = await startFarm(LIBRARY + APP, 'app');
  expect(await push({ README: 'one' })).toBe('library#1 app#1');
  expect(await push({ README: 'two' })).toBe('library=1 app=1');
  expect(await farm.client.get('/repositories/widget/status')).toMatchObject({
    state: 'passed',
    revision: await origin.git('rev-parse', 'HEAD'),
  });

  expect(await push({ 'app/main': 'b' })).toBe('library=1 app#2');
  expect(await farm.text({ builder: 'app', number: 2 }, 'show')).toBe('1 1 b\n');
  expect(await reasons('app', 2)).toEqual(['app/main changed since #1.']);

  // The library hands on the same as before, so the app has nothing new.
  expect(await push({ 'lib/notes': '' })).toBe('library#2 app=2');
  expect(await push({ 'lib/version': '2' })).toBe('library#3 app#3');
  expect(await reasons('app', 3)).toEqual([
    'The property version changed since #2.',
    'The outputs or artifacts of library changed since #2.',
  ]);
  await farm.restart();
  expect(await push({ 'lib/version': '1' })).toBe('library=2 app=2');
});

test('a failure is never reused, and a revert is green at once and resolves the problem', async () => {
  const { farm, push } = await startFarm(LIBRARY, 'library');
  await push({ README: 'one' });
  expect(await push({ 'lib/broken': '' })).toBe('library#2');
  expect(await push({ README: 'two' })).toBe('library#3');
  expect(await farm.list('/problems')).toMatchObject([{ state: 'open' }]);
  expect(await push({ 'lib/broken': null })).toBe('library=1');
  expect(await farm.client.get('/repositories/widget/status')).toMatchObject({ state: 'passed' });
  expect(await farm.list('/problems')).toMatchObject([{ state: 'resolved', resolution: 'passed' }]);
});

test('a force and a rebuild always run, and a later push may reuse them', async () => {
  const { farm, answers, push, reasons } = await startFarm(LIBRARY, 'library');
  expect(await answers(await farm.force('library'))).toBe('library#1');
  expect(await push({ README: 'one' })).toBe('library=1');
  expect(await answers(await farm.force('library'))).toBe('library#2');
  const { buildset } = await farm.client.post('/builders/library/builds/2/rebuild');
  expect(await answers(buildset)).toBe('library#3');
  expect([await reasons('library', 2), await reasons('library', 3)]).toEqual([
    ['A forced build always runs.'],
    ['A rebuild always runs.'],
  ]);
});

test("the owner's try answers for its push, and reporters hear of the pushed commit", async () => {
  const hook = await new HookServer().start();
  onTestFinished(() => hook.close());
  const reporters = `reporters: { hook: { type: webhook, url: '${hook.url}', mode: all } }`;
  const { farm, origin, answers, push } = await startFarm(LIBRARY, 'library', reporters);
  await farm.write('../origin/lib/version', '2');
  const { buildset } = await farm.client.post('/try', { folder: origin.folder, builders: ['library'] });
  expect(await answers(buildset)).toBe('library#1');
  expect(await push({})).toBe('library=1');
  expect(JSON.parse((await hook.requests.next()).body).build).toMatchObject({
    number: 1,
    result: 'success',
    isReused: true,
    try: false,
    branch: 'main',
    revision: await origin.git('rev-parse', 'HEAD'),
  });
});

test("a topic branch reuses main's builds, and main never a topic's", async () => {
  const { origin, push, reasons } = await startFarm(LIBRARY, 'library');
  await push({ README: 'one' });
  await origin.git('checkout', '-b', 'topic');
  expect(await push({ README: 'two' })).toBe('library=1');
  expect(await push({ 'lib/version': '2' })).toBe('library#2');
  await origin.git('checkout', 'main');
  expect(await push({ 'lib/version': '2' })).toBe('library#3');
  expect(await reasons('library', 3)).toEqual(['#2 has the same inputs, but it is less trusted.']);
});

test('a build whose artifacts are gone is not reused', async () => {
  const { farm, push, reasons } = await startFarm(LIBRARY, 'library');
  await push({ README: 'one' });
  await rm(join(farm.home, 'artifact-store'), { recursive: true });
  expect(await push({ README: 'two' })).toBe('library#2');
  expect(await reasons('library', 2)).toEqual(['#1 has the same inputs, but its artifacts are gone.']);
});

test('the definition and the properties that it uses count, and other properties do not', async () => {
  const builder = (command: string) => `
    one: { workers: here, inputs: lib/**, steps: [{ type: checkout }, { command: '${command}' }] }`;
  const properties = (used: number, unused: number) => `properties: { used: ${used}, unused: ${unused} }`;
  const { farm, config, push, reasons } = await startFarm(builder('echo %(used)s'), 'one', properties(1, 1));
  await push({ README: 'one' });
  await farm.reconfigure(config(builder('echo %(used)s'), properties(1, 2)));
  expect(await push({ README: 'two' })).toBe('one=1');
  await farm.reconfigure(config(builder('echo %(used)s'), properties(2, 2)));
  expect(await push({ README: 'three' })).toBe('one#2');
  await farm.reconfigure(config(builder('echo %(got_revision)s')));
  expect([await push({ README: 'four' }), await push({ README: 'five' })]).toEqual(['one#3', 'one#4']);
  expect([await reasons('one', 2), await reasons('one', 4)]).toEqual([
    ['The property used changed since #1.'],
    ['The property got_revision changed since #3.'],
  ]);
});

test.each([
  ['{ name: last, command: "true", sideEffects: true }', 'The step last acts outside its build'],
  ['{ name: last, type: masterShell, command: "true" }', 'The step last acts outside its build'],
  [
    '{ name: last, type: download, src: farm.yaml }',
    'The step last takes files that are not among the inputs',
  ],
  ['{ type: checkout, workdir: other }', 'Only a builder with exactly one checkout'],
])('a builder with the step %s always runs', async (step, reason) => {
  const builder = `\n    one: { workers: here, strict: true, inputs: lib/**, steps: [{ type: checkout }, ${step}] }`;
  const { push, reasons } = await startFarm(builder, 'one');
  expect([await push({ README: 'one' }), await push({ README: 'two' })]).toEqual(['one#1', 'one#2']);
  expect(await reasons('one', 2)).toEqual([expect.stringContaining(reason)]);
});

test('a reused result counts at once, so a later failure replaces it, and "Rebuild failed" keeps it', async () => {
  const builders = (wait: string, flag: string) => `
    library: { workers: here, inputs: 'lib/**', steps: [{ type: checkout }, 'test ! -e ${flag}'] }
    app: { workers: here, needs: library, steps: [{ type: checkout }, '[ ! -e hold ] || { ${wait}; false; }'] }`;
  const { farm, origin, config, push, answers } = await startFarm(LIBRARY, 'library');
  const [held, flag] = [gate(farm, 'held'), join(farm.folder, 'flag')];
  await farm.reconfigure(config(builders(held.wait, flag)).replace('[library]', '[app]'));
  await push({ README: 'one' });
  const revision = await origin.commit({ hold: '' });
  await farm.client.post('/repositories/widget/poll');
  await farm.buildWhen('app', 2, () => true);
  const library = async () =>
    (await farm.client.get(`/repositories/widget/status?revision=${revision}`)).builds[1];
  expect(await library()).toEqual({ builder: 'library', number: 1, result: 'success', reused: true });

  await writeFile(flag, '');
  await farm.build('library');
  await held.open();
  await farm.finished(2);
  expect(await library()).toEqual({ builder: 'library', number: 2, result: 'failure' });

  const { buildset } = await farm.client.post('/buildsets/2/rebuild', { failedOnly: true });
  expect(await answers(buildset)).toBe('library=1 app#3');
});
