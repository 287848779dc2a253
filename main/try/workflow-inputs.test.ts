import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pipelineFarm } from '../pipelines/pipeline-farm.fixture.ts';

const workflow = (on: object) =>
  JSON.stringify({
    on: { ...on, workflow_dispatch: { inputs: { version: { required: true } } } },
    jobs: {
      a: {
        'runs-on': 'self-hosted',
        steps: [{ name: 'it', run: 'echo ${{ github.event_name }} ${{ inputs.version }}' }],
      },
    },
  });

test('a try is a push to a workflow with inputs, unless it can only be started by hand', async () => {
  const { farm, origin } = await pipelineFarm({ file: '', repository: "pipeline: { files: 'workflows/*' }" });
  await origin.commit({
    'workflows/ci.yml': workflow({ push: null }),
    'workflows/ship.yml': workflow({}),
    file: 'a\n',
  });
  await writeFile(join(origin.folder, 'file'), 'b\n');
  const patch = Buffer.from(`${await origin.git('diff')}\n`).toString('base64');
  const outputOf = async (builder: string, choice: object) => {
    await farm.finished((await farm.client.post('/try', { patch, ...choice })).buildset);
    return farm.text({ builder, number: 1 }, 'it');
  };

  expect(await outputOf('widget/ci/a', {})).toBe('push\n');
  const builders = ['widget/ship/a'];
  await expect(outputOf('widget/ship/a', { builders })).rejects.toThrow('"version" has no default');
  expect(await outputOf('widget/ship/a', { builders, properties: { version: '2' } })).toBe(
    'workflow_dispatch 2\n',
  );
});
