import { expect, test } from 'vitest';
import { builtIns } from '../built-ins.ts';
import { describePush } from './describe-push.ts';
import { fileOf } from './pipeline.fixture.ts';
import { planPush } from './plan-push.ts';
import { readPipeline } from './read-pipeline.ts';

const WORKFLOW = `on: push
jobs:
  test:
    runs-on: ubuntu-24.04-arm
    timeout-minutes: 2
    container: node:24
    services:
      db: { image: postgres, ports: [5432], options: --health-cmd "pg_isready -q" --cpus 1 }
    steps: [{ run: npm test }]
  publish:
    runs-on: ubuntu-latest
    permissions: { id-token: write }
    steps: [{ run: npm publish }]
  announce:
    needs: publish
    runs-on: ubuntu-latest
    steps: [{ run: ./announce }]
  shared:
    uses: other/repository/.github/workflows/ci.yml@v1
`;

const read = () =>
  readPipeline([fileOf('.github/workflows/ci.yml', WORKFLOW)], { repository: 'widget', catalog: builtIns });

test("a job's machine, limit, container and services become the options of its builder", async () => {
  expect((await read()).builders.get('widget/ci/test')).toMatchObject({
    requires: ['linux', 'arm64'],
    maxTime: 120,
    container: 'node:24',
    services: { db: { image: 'postgres', port: 5432, ready: 'pg_isready -q' } },
    pipeline: { job: { ignored: [{ text: '"options" of the service db has no effect' }, {}] } },
  });
});

test('a plan names what cannot work here, with its file and line', async () => {
  const pipeline = await read();
  const rows = describePush(await planPush(pipeline, { branch: 'main', files: null }), pipeline.builders);
  expect(rows.map(({ runs, reason }) => runs || reason)).toEqual([
    true,
    expect.stringContaining('OIDC token, which only GitHub can give (.github/workflows/ci.yml:12)'),
    'not run here: it needs widget/ci/publish',
    expect.stringContaining('a workflow of another repository (.github/workflows/ci.yml:18)'),
  ]);
});
