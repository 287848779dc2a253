import { rename } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { gate, printed } from '../../e2e/support/gate.ts';
import { farmYaml, pipelineFarm, resultsOf } from './pipeline-farm.fixture.ts';

const saying = (text: string): string => `builders: { lint: { steps: ['echo ${text}'] } }`;
const lint = (number: number) => ({ builder: 'widget/lint', number });

test("each push is built by its own commit's file, in a folder of the pipeline's", async () => {
  const { farm, origin, push, settled, listed } = await pipelineFarm({ file: saying('first') });
  await listed('widget/lint');
  const revision = await push({ '.headrace.yaml': saying('main $PWD $(cat a.txt)'), 'a.txt': 'content' });
  expect(await settled({ revision })).toMatchObject({ state: 'passed', builds: [lint(1)] });
  expect(await farm.text(lint(1), 'echo main')).toMatch(
    /^main .*\/\.pipelines\/widget\/lint\/build content\n$/,
  );

  await origin.git('switch', '-c', 'topic');
  await settled({ revision: await push({ '.headrace.yaml': saying('topic') }) });
  expect(await farm.text(lint(2), 'echo topic')).toBe('topic\n');
  expect(await farm.text(await farm.build('widget/lint'), 'echo main')).toMatch(/^main /);
  expect(await farm.text(await farm.build('widget/lint', { branch: 'topic' }), 'echo topic')).toBe('topic\n');
});

test('a builder that only a deleted branch had leaves the list, and keeps its history', async () => {
  const { farm, origin, push, poll, settled, listed } = await pipelineFarm({ file: saying('a') });
  await origin.git('switch', '-c', 'topic');
  await settled({ revision: await push({ '.headrace.yaml': 'builders: { extra: { steps: [ls] } }' }) });
  await listed('widget/lint', 'widget/extra');
  await expect(farm.force('widget/extra')).rejects.toThrow('Force it on a branch that does, such as topic.');
  await farm.restart();
  await listed('widget/lint', 'widget/extra');

  await origin.git('switch', 'main');
  await origin.git('branch', '-D', 'topic');
  await poll();
  await listed('widget/lint');
  expect(await farm.show({ builder: 'widget/extra', number: 1 })).toMatchObject({ result: 'success' });
});

test('a builder that a branch has dropped leaves no verdict on it', async () => {
  const { push, settled } = await pipelineFarm({ file: saying('a') });
  await push({ '.headrace.yaml': "builders: { old: { steps: ['false'] } }" });
  expect((await settled({ branch: 'main' })).state).toBe('failed');
  await push({ '.headrace.yaml': saying('a') });
  expect(resultsOf(await settled({ branch: 'main' }))).toEqual(['widget/lint: success']);
});

test('a file with errors fails its commit and branch, and the commit that mends it builds their changes', async () => {
  const file = "builders: { docs: { when: { files: 'docs/**' }, steps: [ls] } }";
  const { farm, origin, push, settled, status } = await pipelineFarm({ file });
  await origin.git('switch', '-c', 'topic');
  const broken = await push({ '.headrace.yaml': 'builders:\n  docs:\n    step: [ls]', 'docs/a.md': '' });
  const failed = await settled({ revision: broken });
  expect(failed).toMatchObject({ state: 'failed', builds: [] });
  expect(failed.errors).toContainEqual(
    expect.objectContaining({ file: '.headrace.yaml', line: 3, column: 5 }),
  );
  await expect(farm.force('widget/docs', { branch: 'topic' })).rejects.toThrow('.headrace.yaml:3:5');
  await push({}, { message: 'Wait [skip ci]' });
  expect(await settled({ branch: 'topic' })).toMatchObject({ state: 'failed', revision: broken });

  await origin.git('switch', 'main');
  expect((await settled({ revision: await push({ 'docs/b.md': '' }) })).state).toBe('passed');
  await origin.git('switch', 'topic');
  await push({ '.headrace.yaml': file });
  expect(resultsOf(await settled({ branch: 'topic' }))).toEqual(['widget/docs: success']);
  expect((await status({ branch: 'topic' })).errors).toBeUndefined();
  expect((await status({ revision: broken })).state).toBe('failed');
});

test('a branch that failed for want of a grant is built once it has it', async () => {
  const sections = ['locks: { database: {} }'];
  const { farm, push, settled } = await pipelineFarm({ file: saying('a'), sections });
  const revision = await push({ '.headrace.yaml': 'builders: { test: { locks: database, steps: [ls] } }' });
  expect((await settled({ revision })).errors[0].message).toContain('repositories.widget.pipeline.locks');
  await farm.reconfigure(farmYaml({ repository: 'pipeline: { locks: database }', sections }));
  expect(await settled({ revision })).toMatchObject({
    state: 'passed',
    builds: [{ builder: 'widget/test' }],
  });
});

test('a commit that says [skip ci] is not built, and does not hide the one before it', async () => {
  const { origin, push, settled } = await pipelineFarm({ file: saying('a') });
  const built = await origin.commit({ a: '' });
  const skipped = await push({ b: '' }, { message: 'Bump the version\n\n[skip ci]' });
  expect(await settled({ revision: skipped })).toMatchObject({ state: 'none', builds: [] });
  expect(await settled({ branch: 'main' })).toMatchObject({ state: 'passed', revision: built });
});

test('a tag starts its builders and what they need, which hands on outputs and artifacts', async () => {
  const { farm, origin, poll, settled } = await pipelineFarm({
    file: `builders:
      pack:
        outputs: version
        steps: [{ type: setProperty, property: version, command: echo 7 }, echo packed > a.tgz, { type: upload, src: a.tgz }]
      release:
        needs: pack
        when: { tags: 'v*' }
        steps: [{ type: download, from: needs, builder: pack }, 'echo %(tag)s %(version)s $(cat a.tgz)']`,
  });
  await origin.git('tag', 'v1');
  await poll();
  expect(resultsOf(await settled({ branch: 'refs/tags/v1' }))).toEqual([
    'widget/pack: success',
    'widget/release: success',
  ]);
  expect(await farm.text({ builder: 'widget/release', number: 1 }, 'echo')).toBe('v1 7 packed\n');
});

test('a newer commit supersedes the build of an older one, even with another file, except on the default branch', async () => {
  const { farm, origin, push, settled } = await pipelineFarm({ file: saying('a') });
  const held = gate(farm, 'held');
  const waiting = `builders: { lint: { steps: ['echo waiting; ${held.wait}'] } }`;
  await origin.git('switch', '-c', 'topic');
  await push({ '.headrace.yaml': waiting });
  await printed(farm, lint(1), 'echo waiting', 'waiting');
  expect((await settled({ revision: await push({ '.headrace.yaml': saying('newer') }) })).state).toBe(
    'passed',
  );
  expect(await farm.show(lint(1))).toMatchObject({ result: 'cancelled' });
  expect(await farm.text(lint(2), 'echo newer')).toBe('newer\n');

  await origin.git('switch', 'main');
  await push({ '.headrace.yaml': waiting });
  await printed(farm, lint(3), 'echo waiting', 'waiting');
  await push({ a: '' });
  await farm.until(async () => (await farm.list('/queue')).length === 1);
  await held.open();
  expect(await farm.buildWhen('widget/lint', 3)).toMatchObject({ result: 'success' });
  expect(await farm.buildWhen('widget/lint', 4)).toMatchObject({ result: 'success' });
});

test('a change that was acknowledged and could not be planned is built by the next master', async () => {
  const { farm, origin, status, settled, listed } = await pipelineFarm({ file: saying('a') });
  await listed('widget/lint');
  const revision = await origin.commit({ a: '' });
  await rename(origin.folder, `${origin.folder}-away`);
  await farm.client.post('/changes', { who: 'ann', repository: 'widget', branch: 'main', revision });
  expect(await status({ revision })).toMatchObject({ state: 'pending', builds: [] });
  await farm.stop();
  await rename(`${origin.folder}-away`, origin.folder);
  await farm.start();
  expect(await settled({ revision })).toMatchObject({ state: 'passed', builds: [lint(1)] });
});

test("the default branch's schedule builds it, and another branch's does not count", async () => {
  const nightly = (name: string): string =>
    `builders: { ${name}: { when: { cron: '0 2 * * *' }, steps: [ls] } }`;
  const { farm, origin, first, push, settled, listed } = await pipelineFarm({ file: nightly('nightly') });
  await origin.git('switch', '-c', 'topic');
  await origin.commit({ '.headrace.yaml': nightly('other') });
  await origin.git('switch', 'main');
  await settled({ revision: await push({}) });
  await listed('widget/nightly', 'widget/other');
  expect(await farm.list('/schedulers')).toMatchObject([{ type: 'nightly', builders: ['widget/nightly'] }]);
  farm.clock.advance(24 * 3600_000);
  const build = await farm.buildWhen('widget/nightly', 1);
  expect(build).toMatchObject({
    result: 'success',
    branch: 'main',
    revision: await origin.git('rev-parse', 'HEAD'),
  });
  expect(build.revision).not.toBe(first);
});
