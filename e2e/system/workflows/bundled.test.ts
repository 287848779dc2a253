import { join } from 'node:path';
import { expect, test } from 'vitest';
import { newFarm } from '../../support/farm-fixture.ts';
import { TestRepository } from '../../support/git-repository.ts';

const WORKFLOW = `
on: push
jobs:
  test:
    runs-on: self-hosted
    steps:
      - uses: actions/checkout@v4
      - { name: show, run: 'echo "$(cat greeting) \${{ github.ref_name }}"' }
  later:
    runs-on: self-hosted
    steps:
      - { run: sleep 1, background: true }
`;

test('the built master runs a workflow, and names the line of a job that it cannot run', async () => {
  const farm = await newFarm();
  const origin = await TestRepository.create(join(farm.home, 'origin'));
  await origin.commit({ '.github/workflows/ci.yml': WORKFLOW });
  await farm.start(`
    workers: { here: { type: local } }
    repositories:
      widget: { type: git, url: origin, pollInterval: 0, pipeline: { files: ['.github/workflows/*.yml'] } }`);
  await farm.client.post('/repositories/widget/poll');
  await origin.commit({ greeting: 'hello' });
  await farm.client.post('/repositories/widget/poll');

  expect(await farm.text(await farm.buildWhen('widget/ci/test', 1), 'show')).toBe('hello main\n');
  await farm.finished(1);
  expect(await farm.client.get('/repositories/widget/status')).toMatchObject({
    state: 'passed',
    builds: [
      { builder: 'widget/ci/later', skipReason: expect.stringMatching(/background.*ci\.yml:12/) },
      { builder: 'widget/ci/test', result: 'success' },
    ],
  });
});
