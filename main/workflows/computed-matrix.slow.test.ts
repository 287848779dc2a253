import { expect, test } from 'vitest';
import type { ProblemView } from '../model/views/results/problem.ts';
import { pipelineFarm, resultsOf } from '../pipelines/pipeline-farm.fixture.ts';

/** A job for each name in parts.json, which fails while there is a file of that name. */
const WORKFLOW = `
on: { push: {}, schedule: [{ cron: '0 3 * * *' }] }
jobs:
  list:
    runs-on: self-hosted
    outputs: { parts: '\${{ steps.list.outputs.parts }}' }
    steps:
      - uses: actions/checkout@v4
      - { id: list, run: 'echo "parts=$(cat parts.json)" >> $GITHUB_OUTPUT' }
  test:
    needs: list
    runs-on: self-hosted
    strategy:
      fail-fast: false
      matrix: { part: '\${{ fromJSON(needs.list.outputs.parts) }}' }
    steps:
      - uses: actions/checkout@v4
      - run: test ! -e \${{ matrix.part }}
`;

async function start() {
  const made = await pipelineFarm({
    file: '',
    repository: "pipeline: { files: ['.github/workflows/*.yml'] }",
  });
  const run = async (files: Record<string, string>) => made.settled({ revision: await made.push(files) });
  await run({ '.github/workflows/ci.yml': WORKFLOW, 'parts.json': '["a", "b"]' });
  return { ...made, run };
}

test('a job of a computed matrix is bisected alone, past a commit whose matrix lacks it', async () => {
  const { farm, origin, run } = await start();
  await origin.commit({ one: '' });
  await origin.commit({ 'parts.json': '["a"]' });
  await origin.commit({ 'parts.json': '["a", "b"]' });
  const culprit = await origin.commit({ b: '' });
  expect((await run({ two: '' })).state).toBe('failed');
  const found = await farm.until(async () => (await farm.list<ProblemView>('/problems'))[0]?.culprit);
  expect(found).toMatchObject({ revision: culprit });
  expect(await farm.list('/builders/widget%2Fci%2Ftest%2Fa/builds')).toHaveLength(2);
});

test('a job that has left a computed matrix is no longer listed, and does not keep its branch red', async () => {
  const { farm, run, listed, settled } = await start();
  await listed('widget/ci/list', 'widget/ci/test', 'widget/ci/test/a', 'widget/ci/test/b');
  expect(await farm.list('/schedulers')).toMatchObject([{ builders: ['widget/ci/list', 'widget/ci/test'] }]);
  await run({ b: '' });
  expect((await settled({ branch: 'main' })).state).toBe('failed');

  await run({ 'parts.json': '["a"]' });
  const status = await settled({ branch: 'main' });
  expect(status.state).toBe('passed');
  expect(resultsOf(status).join()).not.toContain('test/b');
  expect(await farm.list('/problems')).toMatchObject([{ resolution: 'builderRemoved' }]);
  await listed('widget/ci/list', 'widget/ci/test', 'widget/ci/test/a');
});

test('a build of an older commit takes no job away, and one job can be forced by its name', async () => {
  const { farm, origin, run, settled } = await start();
  const older = await origin.git('rev-parse', 'HEAD');
  await run({ 'parts.json': '["a", "c"]', c: '' });
  await farm.finished(await farm.force('widget', { branch: 'main', revision: older }));
  expect(resultsOf(await settled({ branch: 'main' }))).toContain('widget/ci/test/c: failure');

  const { builds } = await farm.finished(await farm.force('widget/ci/test/a'));
  expect(builds.map(({ builder }) => builder)).toEqual(['widget/ci/list', 'widget/ci/test/a']);
});
