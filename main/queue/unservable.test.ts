import { expect, onTestFinished, test } from 'vitest';
import { HookServer } from '../../e2e/support/hook-server.ts';
import { pipelineFarm } from '../pipelines/pipeline-farm.fixture.ts';
import { githubStandIn, TOKEN } from '../reporters/forges/forges.fixture.ts';

test('a commit with a builder that no worker fits is pending and says why, on the forge too', async () => {
  const github = githubStandIn();
  const forge = await new HookServer(github.answer).start();
  onTestFinished(() => forge.close());
  const { farm, push, status } = await pipelineFarm({
    file: 'builders: { other: { requires: tpu, steps: [ls] }, train: { requires: gpu, steps: [ls] } }',
    sections: [
      `reporters: { forge: { type: github, token: ${TOKEN}, apiUrl: '${forge.url}/api/v3', project: team/widget, builders: widget/train } }`,
    ],
  });
  const revision = await push({ a: '' });
  await forge.requests.next();
  await farm.until(async () => (await farm.list('/reporters'))[0].pending === 0);
  const reason = expect.stringContaining('the label "gpu"');
  expect(github.statuses).toMatchObject([
    { sha: revision, context: 'headrace/widget/train', state: 'pending', description: reason },
  ]);
  expect(await status({ revision })).toMatchObject({
    state: 'pending',
    builds: [{ builder: 'widget/other' }, { builder: 'widget/train', stuck: reason }],
  });
});
