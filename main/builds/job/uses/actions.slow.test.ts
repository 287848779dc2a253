import { mkdir, readdir, rename, utimes, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gate, printed } from '../../../../e2e/support/gate.ts';
import { BuildHarness } from '../../build-harness.fixture.ts';
import { actionsFarm, CHECKOUT, composite, say } from './actions-farm.fixture.ts';

const start = async () => actionsFarm(await BuildHarness.forTest());

/** Says its stage, its input and the state of the stage before. With the input `wait`, it runs that command. */
function script(stage: string): string {
  return `const { appendFileSync } = require('fs');
    const { INPUT_WHO, INPUT_WAIT, STATE_last, GITHUB_STATE, GITHUB_OUTPUT } = process.env;
    console.log('> ${stage}', INPUT_WHO, 'after', STATE_last ?? 'nothing');
    if (INPUT_WAIT) require('child_process').execSync(INPUT_WAIT.replace('STAGE', '${stage}'));
    appendFileSync(GITHUB_STATE, 'last=${stage} of ' + INPUT_WHO + '\\n');
    appendFileSync(GITHUB_OUTPUT, 'greeting=hello ' + INPUT_WHO + '\\n');`;
}

function greeter(runs: object = {}, folder = '') {
  return {
    [`${folder}action.yml`]: {
      inputs: { who: { default: '${{ github.ref_name }}' }, wait: {} },
      runs: { using: 'node20', pre: 'pre.js', main: 'main.js', post: 'post.js', ...runs },
    },
    ...Object.fromEntries(['pre', 'main', 'post'].map((stage) => [`${folder}${stage}.js`, script(stage)])),
  };
}

test('JavaScript actions run each pre first and each post last, with their own inputs and state', async () => {
  const { publish, run } = await start();
  await publish('greet', greeter());
  const { a } = await run({
    a: [
      { uses: 'acme/greet@v1', id: 'one', with: { WHO: 'ann', colour: 'red' } },
      { uses: 'acme/greet@v1' },
      say('${{ steps.one.outputs.greeting }}'),
    ],
  });
  expect(a.said).toEqual([
    ...['pre ann after nothing', 'pre main after nothing'],
    ...['main ann after pre of ann', 'main main after pre of main'],
    'hello ann',
    ...['post main after main of main', 'post ann after main of ann'],
  ]);
  expect(a.log).toContain('The action declares no input "colour".');
  expect(a.result).toBe('success');
});

test('after a failure a post runs only if its condition holds, and a local action has no pre', async () => {
  const { run } = await start();
  const files = { ...greeter({}, 'always/'), ...greeter({ 'post-if': 'success()' }, 'happy/') };
  const use = (who: string) => ({ uses: `./${who}`, with: { who } });
  const { a } = await run({ a: [CHECKOUT, use('always'), use('happy'), { run: 'false' }] }, files);
  expect(a.said).toEqual([
    'main always after nothing',
    'main happy after nothing',
    'post always after main of always',
  ]);
  expect(a.log).toContain('The "pre" of ./always is not run');
  expect(a.result).toBe('failure');
});

test('a composite action has inputs, steps and a status of its own, and may use other actions', async () => {
  const { publish, run } = await start();
  await publish('greet', greeter());
  const steps = [
    { uses: 'acme/greet@v1', id: 'inner', with: { who: '${{ inputs.name }}' } },
    say('$(cat "$GITHUB_ACTION_PATH/note") job ${{ job.status }} outer ${{ steps.outer.outcome }}.'),
    { run: 'exit 3', shell: 'sh' },
    say('not reached'),
    say('cleaning up', { if: 'failure()' }),
  ];
  const outputs = { result: { value: '${{ steps.inner.outputs.greeting }}' } };
  await publish('kit', {
    'sub/action.yaml': composite(steps, { inputs: { name: {} }, outputs }),
    'sub/note': 'shipped',
  });
  const { a } = await run({
    a: [
      { id: 'outer', run: 'false' },
      { uses: 'acme/kit/sub@main', id: 'kit', with: { name: 'bob' }, if: 'always()' },
      say('${{ steps.kit.outcome }} ${{ steps.kit.outputs.result }} ${{ steps.inner.outcome }}.', {
        if: 'always()',
      }),
    ],
  });
  expect(a.said).toEqual([
    ...['pre bob after nothing', 'main bob after pre of bob', 'shipped job failure outer .', 'cleaning up'],
    ...['failure hello bob .', 'post bob after main of bob'],
  ]);
});

test('a job goes on after a restart of the master in a pre, a composite action and a post', async () => {
  const { farm, publish, commit, finished } = await start();
  await publish('greet', greeter());
  const inner = { uses: 'acme/greet@v1', id: 'inner', with: { who: 'ann', wait: gate(farm, 'STAGE').wait } };
  await publish('kit', {
    'action.yml': composite([say('before'), inner, say('${{ steps.inner.outputs.greeting }}')]),
  });
  await commit({ a: [{ uses: 'acme/kit@v1', name: 'kit' }] });
  const buildset = await farm.force('widget');
  for (const [step, stage] of Object.entries({ 'Set up job': 'pre', kit: 'main', 'Complete job': 'post' })) {
    await printed(farm, { builder: 'widget/ci/a', number: 1 }, step, `> ${stage}`);
    await farm.restart();
    await gate(farm, stage).open();
  }
  const { a } = await finished(buildset);
  expect(a.said).toEqual([
    'pre ann after nothing',
    'before',
    'main ann after pre of ann',
    'hello ann',
    'post ann after main of ann',
  ]);
  expect(a.result).toBe('success');
});

test('a build set keeps the commit of an action whose tag moves, and a worker is sent each commit once', async () => {
  const { farm, publish, commit, finished } = await start();
  const kit = await publish('kit', { 'action.yml': composite([say('old')]) });
  const old = await kit.git('rev-parse', 'HEAD');
  const held = gate(farm, 'held');
  const use = { uses: 'acme/kit@v1', name: 'kit' };
  await commit({ a: [use, { run: held.wait }], b: { needs: 'a', steps: [use] } });
  const buildset = await farm.force('widget');
  await printed(farm, { builder: 'widget/ci/a', number: 1 }, 'kit', '> old');
  await kit.commit({ 'action.yml': JSON.stringify(composite([say('new')])) });
  await kit.git('tag', '--force', 'v1');
  await held.open();

  const { a, b } = await finished(buildset);
  expect(a.log).toContain(`acme/kit@v1 is ${old}, which the master sent.`);
  expect(b).toMatchObject({ said: ['old'], log: expect.stringContaining('which the worker had') });
  expect((await finished(await farm.force('widget'))).b.said).toEqual(['new']);
});

test("an action still runs while its server is out of reach, and the worker's copy is damaged", async () => {
  const { farm, publish, run } = await start();
  const kit = await publish('kit', { 'action.yml': composite([say('ran')]) });
  const commit = await kit.git('rev-parse', 'HEAD');
  await run({ a: [{ uses: 'acme/kit@v1' }] });
  await rename(kit.folder, `${kit.folder}-gone`);
  await writeFile(join(farm.folder, 'work', '.actions', `${commit}.tar.gz`), 'damaged');
  const { a } = await run({ a: [{ uses: 'acme/kit@v1' }, { uses: `acme/kit@${commit}` }] });
  expect(a.said).toEqual(['ran', 'ran']);
  expect(a.log).toContain("The mirror's last v1 is used.");
});

test('an untrusted build gets only published commits of the repositories that the default branch uses', async () => {
  const { farm, origin, publish, commit, finished } = await start();
  await publish('nested', { 'action.yml': composite([say('nested')]) });
  await publish('private', { 'action.yml': composite([say('private')]) });
  const kit = await publish('kit', { 'action.yml': composite([{ uses: 'acme/nested@v1' }]) });
  await kit.git('switch', '--detach');
  const unpublished = await kit.commit({ fork: '' });
  await commit({ a: [{ uses: 'acme/kit@v1' }] });
  await origin.git('switch', '--detach');
  const jobs = {
    a: [{ uses: 'acme/kit@main' }],
    direct: [{ uses: 'acme/private@v1' }],
    local: [CHECKOUT, { uses: './own' }],
    fork: [{ uses: `acme/kit@${unpublished}` }],
  };
  const head = await commit(jobs, { 'own/action.yml': composite([{ uses: 'acme/private@v1' }]) });
  await origin.git('update-ref', 'refs/pull/1/head', head);
  await origin.git('switch', 'main');

  const { a, direct, local, fork } = await finished(
    await farm.force('widget', { branch: 'refs/pull/1/head' }),
  );
  expect(a).toMatchObject({ result: 'success', said: ['nested'] });
  for (const refused of [direct, local])
    expect(refused).toMatchObject({ said: [], log: expect.stringContaining('has none of acme/private') });
  expect(fork).toMatchObject({ said: [], log: expect.stringContaining('an untrusted build cannot use it') });
});

test('an action that cannot be used fails its job, and says why', async () => {
  const { publish, run } = await start();
  await publish('loop', {
    'action.yml': composite([{ uses: 'acme/loop@v1' }]),
    'odd/action.yml': 'runs:\n  using: perl\n  main: x',
  });
  const jobs = await run({
    ref: [{ uses: 'acme/loop@v9' }],
    folder: [{ uses: 'acme/loop/none@v1' }],
    odd: [{ uses: 'acme/loop/odd@v1' }],
    loop: [{ uses: 'acme/loop@v1' }],
    local: [{ uses: './own' }],
  });
  const failure = (text: string) => ({ result: 'failure', log: expect.stringContaining(text) });
  expect(jobs).toMatchObject({
    ref: failure('has no tag or branch "v9"'),
    folder: failure('acme/loop/none@v1 has no action.yml'),
    odd: failure('"runs.using" is "perl"'),
    loop: failure('Does a composite action use itself?'),
    local: failure('Has actions/checkout run before this step?'),
  });
});

test('a worker that is sent an action deletes its old archives', async () => {
  const { farm, publish, run } = await start();
  await publish('kit', { 'action.yml': composite([say('hello')]) });
  await run({ a: [say('first')] });
  const archives = join(farm.folder, 'work', '.actions');
  await mkdir(archives);
  await writeFile(join(archives, 'old.tar.gz'), '');
  await utimes(join(archives, 'old.tar.gz'), 1, 1);
  expect((await run({ a: [{ uses: 'acme/kit@v1' }] })).a.said).toEqual(['hello']);
  expect(await readdir(archives)).toEqual([expect.stringMatching(/^[\da-f]{40}\.tar\.gz$/)]);
});
