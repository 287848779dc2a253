import { expect, test } from 'vitest';
import { pipelineFarm } from './pipeline-farm.fixture.ts';

test('a posted change cannot have an earlier commit built as a tag', async () => {
  const file = "builders: { release: { when: { tags: 'v*' }, steps: ['true'] } }";
  const { farm, origin, first, settled } = await pipelineFarm({ file });
  await origin.commit({ fixed: '' });
  await origin.git('tag', 'v1');
  const { client } = await farm.addUser('hook', 'report');
  await client.post('/pushes', { changes: [{ who: 'dev', branch: 'refs/tags/v1', revision: first }] });
  expect(await settled({ revision: first })).toMatchObject({
    errors: [{ message: expect.stringContaining('refs/tags/v1 is not at') }],
  });
  expect(await farm.list('/builds')).toEqual([]);
});
