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
    services: { db: { image: 'postgres', port: undefined, ready: 'pg_isready -q' } },
    pipeline: { job: { ignored: [{ text: '"options" of the service db has no effect' }] } },
  });
});

test('a plan names what cannot work here, with its file and line', async () => {
  const pipeline = await read();
  const push = { branch: 'main', files: null };
  const { builders: rows } = await describePush(await planPush(pipeline, push), pipeline, push);
  expect(rows.map(({ runs, reason }) => runs || reason)).toEqual([
    true,
    expect.stringContaining('OIDC token, which only GitHub can give (.github/workflows/ci.yml:12)'),
    'not run here: it needs widget/ci/publish',
    expect.stringContaining(
      'the master fetches it once it has the project, and its jobs may then run (.github/workflows/ci.yml:18)',
    ),
  ]);
});

test.each([
  ['main', [true, 'its "if" is false (ci/workflows/a.yml:4)', 'it needs widget/a/tagged', true, true]],
  ['refs/tags/v1', [true, true, true, true, true]],
])('a plan of %s goes by each "if" that the ref decides', async (branch, expected) => {
  const rest = 'runs-on: ubuntu-latest, steps: [{ run: make }]';
  const text = `on: push
jobs:
  plain: { ${rest} }
  tagged: { if: "startsWith(github.ref, 'refs/tags/')", ${rest} }
  after: { needs: tagged, ${rest} }
  anyway: { needs: tagged, if: always(), ${rest} }
  open: { if: "github.actor == 'dev'", ${rest} }`;
  const pipeline = await readPipeline([fileOf('ci/workflows/a.yml', text)], {
    repository: 'widget',
    catalog: builtIns,
  });
  const { builders } = await describePush(await planPush(pipeline, { branch, files: null }), pipeline, {
    branch,
  });
  expect(builders.map(({ runs, reason }) => runs || reason)).toEqual(expected);
  expect(builders.at(-1)?.reason).toBe('if its "if" holds (ci/workflows/a.yml:7)');
});

test.each([
  ['sudo apt-get update -y && sudo apt-get install clang', 1],
  ['sudo apt install --no-install-recommends python3-yaml', 1],
  ['sudo apt-get -qy install clang', 0],
  ['sudo apt-get install clang \\\n --yes', 0],
])('a plan says whether apt would ask in %j', async (run, count) => {
  const text = JSON.stringify({ on: 'push', jobs: { a: { 'runs-on': 'ubuntu-latest', steps: [{ run }] } } });
  const pipeline = await readPipeline([fileOf('workflows/a.yml', text)], {
    repository: 'widget',
    catalog: builtIns,
  });
  const push = { branch: 'main', files: null };
  const { differences } = await describePush(await planPush(pipeline, push), pipeline, push);
  expect(differences.filter(({ text }) => text.includes('Assume-Yes'))).toHaveLength(count);
});

test('what has no effect is named, and a group of parallel steps is run in its place', async () => {
  const called = `on: workflow_call
jobs:
  inner:
    runs-on: linux
    cancel-timeout-minutes: 1
    steps: [{ run: a }, { parallel: [{ run: sudo b }, { uses: ./c }] }]`;
  const caller = `on: { pull_request: { tags: [v1] } }
jobs:
  outer: { uses: ./.github/workflows/called.yml, strategy: { matrix: { n: [1] } } }`;
  const files = [fileOf('.github/workflows/called.yml', called), fileOf('.github/workflows/ci.yml', caller)];
  const { builders } = await readPipeline(files, { repository: 'widget', catalog: builtIns });
  const { steps, risks, ignored } = builders.get('widget/ci/outer-1/inner').pipeline.job;
  expect(steps.map(({ id }) => id)).toEqual(['__run', '__run_2', '__self']);
  expect(risks).toMatchObject([{ text: 'it uses sudo', line: 6 }]);
  expect(ignored.map(({ line, text }) => `${line}: ${text}`)).toEqual([
    '3: "fail-fast" and "max-parallel" do not apply to the calls of a workflow',
    '6: the steps of "parallel" run one by one',
    '5: "cancel-timeout-minutes" has no effect',
    '1: "tags" has no effect on this event',
  ]);
});

test.each([
  [
    'runs-on: linux, steps: [{ run: a }], services: { db: { image: db, env: { KEY: "${{ secrets.KEY }}" } } }',
    'a service cannot have a secret',
  ],
  [
    'uses: ./.github/workflows/called.yml, strategy: { matrix: "${{ fromJSON(vars.ALL) }}" }',
    'it calls a workflow with a computed matrix',
  ],
])('a job with %s is not run, and the plan gives its line', async (job, reason) => {
  const files = [
    fileOf('.github/workflows/ci.yml', `on: push\njobs:\n  a: { ${job} }`),
    fileOf(
      '.github/workflows/called.yml',
      'on: workflow_call\njobs: { b: { runs-on: linux, steps: [{ run: b }] } }',
    ),
  ];
  const pipeline = await readPipeline(files, { repository: 'widget', catalog: builtIns });
  const push = { branch: 'main', files: null };
  const { builders } = await describePush(await planPush(pipeline, push), pipeline, push);
  expect(builders).toMatchObject([
    { runs: false, reason: expect.stringContaining(`${reason} (.github/workflows/ci.yml:3)`) },
  ]);
});
