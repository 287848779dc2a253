import { join } from 'node:path';
import { expect, test } from 'vitest';
import { TestRepository } from '../../e2e/support/git-repository.ts';
import { BuildHarness } from '../builds/build-harness.fixture.ts';

const CI = `on: [push, issues]
jobs:
  test:
    strategy: { matrix: { os: [ubuntu-latest, windows-latest] } }
    runs-on: \${{ matrix.os }}
    steps: [{ run: echo tested }]
  system:
    runs-on: ubuntu-latest
    steps: [{ run: echo sudo make install }]
  after:
    needs: system
    runs-on: ubuntu-latest
    steps: [{ run: echo after }]
  publish:
    runs-on: ubuntu-latest
    permissions: { id-token: write }
    steps: [{ run: echo published }]
  report:
    runs-on: ubuntu-latest
    steps: [{ run: 'echo \${{ secrets.REPORT }}' }]
`;

const RELEASE = `on: { push: { tags: ['v[0-9]+.*'] } }
jobs:
  npm:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - { uses: owner/publish/npm@v1, with: { token: '\${{ secrets.NPM_TOKEN }}' } }
`;

async function farmWith(files: Record<string, string>) {
  const farm = await BuildHarness.forTest();
  await farm.start('secrets: { npm_token: { env: PATH }, REPORT: { env: PATH } }');
  const origin = await TestRepository.create(join(farm.folder, 'widget'));
  await origin.commit(files);
  const proposal = await farm.client.post('/projects/proposal', { location: origin.folder });
  return { farm, url: origin.folder, proposal };
}

const FILES = { '.github/workflows/ci.yml': CI, '.github/workflows/release.yaml': RELEASE, Makefile: 'all:' };

const outcomes = ({ builders }) =>
  Object.fromEntries(builders.map(({ name, runs, reason }) => [name, runs || reason]));

test('workflows are proposed with the jobs that run, those to allow, their secrets and what cannot work', async () => {
  const { farm, url, proposal } = await farmWith(FILES);
  expect(proposal).toMatchObject({ buildBy: 'workflows', pipeline: null });
  const { plan, jobsToAllow, secrets, actions } = proposal.workflows;
  expect(outcomes(plan)).toEqual({
    'ci/test-ubuntu-latest': true,
    'ci/test-windows-latest': expect.stringMatching(/^not run here: no worker .*"windows"/),
    'ci/system': 'not run here: it uses sudo (.github/workflows/ci.yml:9), and is not allowed',
    'ci/after': 'not run here: it needs ci/system',
    'ci/publish': expect.stringContaining('OIDC'),
    'ci/report': expect.stringContaining('the secret REPORT'),
    'release/npm': expect.stringContaining('runs only on tags'),
  });
  expect(jobsToAllow.map(({ name }) => name)).toEqual([
    'ci/system',
    'ci/publish',
    'ci/report',
    'release/npm',
  ]);
  expect(plan.differences).toEqual([
    { file: '.github/workflows/ci.yml', line: 1, text: 'the event issues never happens here' },
    { file: '.github/workflows/ci.yml', line: 16, text: expect.stringContaining('OIDC') },
  ]);
  expect(secrets).toMatchObject([
    { name: 'REPORT', builders: ['ci/report'], grant: { branches: ['main'] } },
    { name: 'npm_token', builders: ['release/npm'], grant: { tags: ['v[0-9]*.*'] } },
  ]);
  expect(actions).toEqual(['owner/publish']);

  const allowed = await farm.client.post('/projects/plan', { url, pipeline: { allow: ['ci/system'] } });
  expect(outcomes(allowed)).toMatchObject({ 'ci/system': true, 'ci/after': true });
});

test('the first build runs what is allowed, says why it skips the rest, and publishes nothing', async () => {
  const { farm, url, proposal } = await farmWith(FILES);
  const pipeline = {
    ...proposal.workflows.grant,
    allow: ['ci/system', 'ci/report'],
    secrets: { REPORT: { branches: ['main'] } },
  };
  const { buildset } = await farm.client.post('/projects', { name: 'widget', url, pipeline });
  const { result, plan } = await farm.finished(buildset);
  expect(result).toBe('success');
  expect(Object.fromEntries(plan.map((each) => [each.builder, each.result]))).toEqual({
    'widget/ci/test-ubuntu-latest': 'success',
    'widget/ci/test-windows-latest': 'skipped',
    'widget/ci/system': 'success',
    'widget/ci/after': 'success',
    'widget/ci/publish': 'skipped',
  });
});

test('steps are proposed if no workflow builds a push, and a .headrace.yaml comes before workflows', async () => {
  const released = await farmWith({ '.github/workflows/release.yml': RELEASE, Makefile: 'all:' });
  expect(released.proposal).toMatchObject({ buildBy: 'steps', workflows: { actions: ['owner/publish'] } });

  const origin = await TestRepository.create(join(released.farm.folder, 'both'));
  await origin.commit({ ...FILES, '.headrace.yaml': 'builders: { a: { steps: [make] } }' });
  const both = await released.farm.client.post('/projects/proposal', { location: `file://${origin.folder}` });
  expect(both).toMatchObject({ buildBy: 'pipeline', workflows: { plan: { errors: [] } } });
  expect(both.workflows.plan.files).toHaveLength(2);
});
