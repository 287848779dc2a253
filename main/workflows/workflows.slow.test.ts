import { createHash } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gate, printed } from '../../e2e/support/gate.ts';
import type { ProblemView } from '../model/views/results/problem.ts';
import { pipelineFarm, resultsOf } from '../pipelines/pipeline-farm.fixture.ts';

const job = (more: object, ...steps: (string | object)[]) => ({
  'runs-on': 'self-hosted',
  steps: steps.map((step) => (typeof step === 'string' ? { name: 'it', run: step } : step)),
  ...more,
});
const file = (jobs: object, more: object = {}) => JSON.stringify({ on: 'push', ...more, jobs }, null, 1);

async function workflowFarm(grant = '') {
  const repository = `pullRequests: true, pipeline: { files: ['.github/workflows/*.yml'], ${grant} }`;
  const made = await pipelineFarm({ file: '', repository });
  const push = (jobs: object, more: object = {}, others: object = {}) =>
    made.push({ '.github/workflows/ci.yml': file(jobs, more), ...others });
  return {
    ...made,
    push,
    run: async (...args: Parameters<typeof push>) => made.settled({ revision: await push(...args) }),
    output: (name: string, number = 1) => made.farm.text({ builder: `widget/ci/${name}`, number }, 'it'),
  };
}

test('steps hand on variables, folders, outputs and secrets, through a restart of the master', async () => {
  const { farm, push, settled, output } = await workflowFarm(
    'allow: ci, secrets: { npm: { branches: main } }',
  );
  const first = [
    'test -z "$(ls -A)"; printf x > file; git config --global a.b c',
    'echo "TOKEN=${{ secrets.NPM }}" >> $GITHUB_ENV; echo /first >> $GITHUB_PATH',
    'printf "text<<END\\none\\ntwo\\nEND\\n" >> $GITHUB_OUTPUT',
    `echo begun; ${gate(farm, 'held').wait}`,
  ];
  const revision = await push(
    {
      a: job(
        { outputs: { text: '${{ steps.first.outputs.text }}' } },
        { id: 'first', name: 'a/b', run: first.join('\n') },
        "echo ${#TOKEN} ${PATH%%:*} $WHO $GITHUB_REF $(cat $RUNNER_TEMP/.gitconfig) ${{ hashFiles('f*') }}",
      ),
      b: job({ needs: 'a' }, 'echo "${{ needs.a.outputs.text }}"; grep -c "$GITHUB_SHA" $GITHUB_EVENT_PATH'),
    },
    { env: { WHO: '${{ github.event_name }}' } },
  );
  await farm.until(async () => (await farm.list('/builds')).length > 0);
  await printed(farm, { builder: 'widget/ci/a', number: 1 }, 'a/b', 'begun');
  await farm.restart();
  await gate(farm, 'held').open();
  expect((await settled({ revision })).state).toBe('passed');
  const hash = createHash('sha256').update(createHash('sha256').update('x').digest()).digest('hex');
  expect(await output('a')).toBe(`14 /first push refs/heads/main [a] b = c ${hash}\n`);
  expect(await output('b')).toBe('one\ntwo\n3\n');
});

test("a job finds nothing that its last run left, and does not change the user's git settings", async () => {
  const { run, output } = await workflowFarm();
  const script = [
    'echo "[$(ls -A)] [$(ls "$RUNNER_TEMP" | grep left)] [$(git config --global left.over)]"',
    'touch left .left "$RUNNER_TEMP/left"; git config --global left.over yes',
    'echo "[$(env -u GIT_CONFIG_GLOBAL git config --global left.over)]"',
  ];
  for (const number of [1, 2]) {
    await run({ a: job({}, script.join('\n')) }, {}, { number: String(number) });
    expect(await output('a', number)).toBe('[] [] []\n[]\n');
  }
});

test('conditions and continue-on-error decide what follows a failure', async () => {
  const { run, output } = await workflowFarm();
  const status = await run({
    a: job(
      {},
      { id: 'soft', run: 'false | true', shell: 'bash', 'continue-on-error': true },
      { run: 'false\necho unreached' },
      { id: 'later', run: 'true' },
      { name: 'it', if: 'failure()', run: 'echo ${{ steps.soft.outcome }} ${{ steps.later.outcome }}' },
    ),
    b: job({ needs: 'a' }, 'true'),
    c: job({ needs: 'b', if: 'failure()' }, 'echo ${{ needs.b.result }}'),
  });
  expect(resultsOf(status)).toEqual(['widget/ci/a: failure', 'widget/ci/b: skipped', 'widget/ci/c: success']);
  expect(await output('a')).toBe('failure skipped\n');
  expect(await output('c')).toBe('skipped\n');
});

test('a computed matrix grows the plan, and a reusable workflow takes inputs and gives outputs', async () => {
  const { run, output } = await workflowFarm();
  const called = file(
    { list: job({ outputs: { all: '[1, ${{ inputs.last }}]' } }, 'true') },
    {
      on: {
        workflow_call: {
          inputs: { last: { type: 'number' } },
          outputs: { all: { value: '${{ jobs.list.outputs.all }}' } },
        },
      },
    },
  );
  const strategy = { 'max-parallel': 1, matrix: { n: '${{ fromJSON(needs.call.outputs.all) }}' } };
  const status = await run(
    {
      call: { uses: './.github/workflows/called.yml', with: { last: 7 } },
      test: job({ needs: 'call', strategy }, 'echo ${{ matrix.n }}'),
      end: job({ needs: 'test' }, 'echo ${{ needs.test.result }}'),
    },
    {},
    { '.github/workflows/called.yml': called },
  );
  expect(status.state).toBe('passed');
  expect([await output('test/1'), await output('test/7'), await output('end')]).toEqual([
    '1\n',
    '7\n',
    'success\n',
  ]);
});

test('a job that is not run here says why, and does not fail its commit', async () => {
  const { run } = await workflowFarm('skip: ci/d');
  const status = await run({
    a: job({ strategy: { matrix: { os: ['self-hosted', 'gpu'] } }, 'runs-on': '${{ matrix.os }}' }, 'true'),
    b: job({ needs: 'a', if: 'always()' }, 'false'),
    c: job({}, 'false && sudo true'),
    d: job({}, 'false'),
  });
  expect(status.state).toBe('passed');
  expect(status.builds.map(({ skipReason, result }) => skipReason ?? result)).toEqual([
    'not run here: no worker that may run it has the label "gpu"',
    'success',
    'not run here: it needs widget/ci/a-gpu',
    expect.stringMatching(
      /^not run here: it uses sudo \(.github\/workflows\/ci.yml:\d+\)\. To run it, add "ci\/c"/,
    ),
    'not run here: it is in repositories.widget.pipeline.skip in farm.yaml',
  ]);
});

test('a newer run cancels the one that holds its concurrency group', async () => {
  const { farm, push, run } = await workflowFarm();
  const concurrency = { group: '${{ github.ref }}', 'cancel-in-progress': true };
  await push({ a: job({}, `echo begun; ${gate(farm, 'never').wait}`) }, { concurrency });
  await farm.until(async () => (await farm.list('/builds')).length > 0);
  expect((await run({ a: job({}, 'true') }, { concurrency })).state).toBe('passed');
  expect(await farm.show({ builder: 'widget/ci/a', number: 1 })).toMatchObject({ result: 'cancelled' });
});

test('without cancel-in-progress, a run waits for its group, and takes the place of one that waited', async () => {
  const { farm, push, settled } = await workflowFarm();
  const held = gate(farm, 'held');
  const concurrency = 'deploy';
  await push({ a: job({}, `echo begun; ${held.wait}`) }, { concurrency });
  await farm.until(async () => (await farm.list('/builds')).length > 0);
  await push({ b: job({}, 'true') }, { concurrency });
  await farm.until(() => farm.client.get('/buildsets/2').catch(() => undefined));
  const revision = await push({ c: job({}, 'true') }, { concurrency });
  expect(await farm.finished(2)).toMatchObject({ result: 'cancelled', builds: [] });
  expect(await farm.list('/builds')).toMatchObject([{ builder: 'widget/ci/a', result: null }]);

  await held.open();
  expect((await settled({ revision })).state).toBe('passed');
  expect(await farm.show({ builder: 'widget/ci/a', number: 1 })).toMatchObject({ result: 'success' });
});

test('a force is a workflow_dispatch with its inputs, and a schedule is in UTC', async () => {
  const { farm, push, listed, output } = await workflowFarm();
  const on = {
    workflow_dispatch: { inputs: { who: { required: true } } },
    schedule: [{ cron: '0 3 * * *' }],
  };
  await push({ a: job({}, 'echo $GITHUB_EVENT_NAME ${{ inputs.who }}') }, { on });
  await listed('widget/ci/a');
  await farm.client.post('/builders/widget%2Fci/force', { properties: { who: 'me' } });
  await farm.buildWhen('widget/ci/a', 1);
  expect(await output('a')).toBe('workflow_dispatch me\n');
  expect(JSON.stringify(await farm.list('/schedulers'))).toContain('(UTC)');
});

test('an error in a workflow fails its commit, with its line', async () => {
  const { run } = await workflowFarm();
  const status = await run({ a: job({ needs: 'missing' }, 'true'), b: job({}, 'true') });
  expect(status).toMatchObject({
    state: 'failed',
    errors: [
      {
        file: '.github/workflows/ci.yml',
        line: 12,
        message: expect.stringContaining('there is no job "missing"'),
      },
    ],
  });
});

test("a step's time limit fails its job, which ends the rest of its matrix", async () => {
  const { farm, run } = await workflowFarm();
  const step = { name: 'it', run: gate(farm, 'never').wait, 'timeout-minutes': '${{ matrix.minutes }}' };
  const status = await run({
    a: job({ strategy: { matrix: { minutes: [0.002, 60] } } }, step),
    b: job({ 'continue-on-error': true }, 'false'),
    c: job({ if: "fromJSON('{')" }, 'true'),
  });
  expect(resultsOf(status)).toEqual([
    'widget/ci/a-0.002: failure',
    'widget/ci/a-60: cancelled',
    'widget/ci/b: warnings',
    'widget/ci/c: failure',
  ]);
  expect((await farm.show({ builder: 'widget/ci/c', number: 1 })).text).toMatch(/ci.yml:\d+: The expression/);
});

test('a pull request has its own event, no secret, and no job with side effects', async () => {
  const { origin, poll, settled, output } = await workflowFarm(
    'allow: ci, secrets: { npm: { branches: main } }',
  );
  const jobs = {
    a: job(
      {},
      'echo $GITHUB_EVENT_NAME $GITHUB_REF $GITHUB_BASE_REF "[${{ secrets.npm }}]" ${{ github.event.pull_request.base.label }}',
    ),
    b: job({ environment: 'production' }, 'false'),
  };
  const on = { pull_request: { branches: ['main'] } };
  const revision = await origin.commit({ '.github/workflows/ci.yml': file(jobs, { on }) });
  await origin.git('update-ref', 'refs/pull/7/head', revision);
  await origin.git('reset', '--hard', 'HEAD~1');
  await poll();
  const { builds } = await settled({ branch: 'refs/pull/7/head' });
  expect(builds.map(({ skipReason, result }) => skipReason ?? result)).toEqual([
    'success',
    'not run here: a pull request has no side effects',
  ]);
  expect(await output('a')).toBe('pull_request refs/pull/7/merge main [] local:main\n');
});

test('a try runs the edited workflow', async () => {
  const { farm, origin, run, output } = await workflowFarm();
  await run({ a: job({}, 'echo pushed') });
  const edited = file({ a: job({}, 'echo edited $GITHUB_REF_NAME ${#GITHUB_SHA}') });
  await writeFile(join(origin.folder, '.github/workflows/ci.yml'), edited);
  const patch = Buffer.from(`${await origin.git('diff')}\n`).toString('base64');
  const { buildset } = await farm.client.post<{ buildset: number }>('/try', { patch });
  expect((await farm.finished(buildset)).result).toBe('success');
  expect(await output('a', 2)).toBe('edited main 40\n');
});

test('an allowed job with side effects runs for a push, and neither in a try nor in a bisection', async () => {
  const { farm, origin, run } = await workflowFarm('allow: ci');
  const jobs = {
    deploy: job({ environment: 'production' }, 'true'),
    check: job({ needs: 'deploy' }, { uses: 'actions/checkout@v4' }, 'test ! -e broken'),
    lint: job({}, 'true'),
  };
  await run(jobs);
  const { buildset } = await farm.client.post<{ buildset: number }>('/try', { patch: '' });
  expect((await farm.finished(buildset)).builds).toMatchObject([{ builder: 'widget/ci/lint' }]);

  await origin.commit({ broken: '' });
  expect((await run(jobs, {}, { more: '' })).state).toBe('failed');
  await farm.until(async () => {
    const bisection = (await farm.list<ProblemView>('/problems'))[0]?.bisection;
    return bisection && bisection.state !== 'running';
  });
  expect((await farm.finished(4)).plan[0].text).toMatch(/bisection.* has no side effects/);
  expect(await farm.list('/builders/widget%2Fci%2Fdeploy/builds')).toMatchObject([
    { result: 'success', try: false, bisect: false },
    { result: 'success', try: false, bisect: false },
  ]);
});

test('the commit that breaks a job is found by bisection', async () => {
  const { farm, origin, run } = await workflowFarm();
  const jobs = { a: job({}, { uses: 'actions/checkout@v4' }, 'test ! -e broken') };
  await run(jobs);
  await origin.commit({ one: '' });
  const culprit = await origin.commit({ broken: '' });
  expect((await run(jobs, {}, { two: '' })).state).toBe('failed');
  const found = await farm.until(async () => (await farm.list<ProblemView>('/problems'))[0]?.culprit);
  expect(found).toMatchObject({ revision: culprit });
});
