import { expect, onTestFinished, test } from 'vitest';
import { HookServer } from '../../e2e/support/hook-server.ts';
import { githubStandIn, TOKEN } from '../reporters/forges/forges.fixture.ts';
import { farmYaml, pipelineFarm } from './pipeline-farm.fixture.ts';

const FILE = 'builders: { lint: { steps: [ls] }, test: { matrix: { n: [1, 2] }, steps: [ls] } }';
const ALL = ['widget/lint', 'widget/test-1', 'widget/test-2'];

async function startServer(...answer: ConstructorParameters<typeof HookServer>): Promise<HookServer> {
  const server = await new HookServer(...answer).start();
  onTestFinished(() => server.close());
  return server;
}

test("a pipeline's builder can be paused, and has trends, branches and a badge", async () => {
  const { farm, listed } = await pipelineFarm({ file: FILE });
  await listed(...ALL);
  await farm.client.post('/builders/widget%2Flint/pause');
  const buildset = await farm.force('widget/lint');
  expect(await farm.client.get('/builders/widget%2Flint')).toMatchObject({
    state: 'paused',
    queued: 1,
    workers: ['here'],
  });
  await farm.restart();
  expect(await farm.client.get('/farm')).toMatchObject({ pendingConfig: null });
  await farm.client.post('/builders/widget%2Flint/resume');
  expect((await farm.finished(buildset)).result).toBe('success');

  expect(await farm.list('/builders/widget%2Flint/branches')).toEqual(['main']);
  expect(await farm.client.get('/builders/widget%2Flint/trends')).toMatchObject({ builds: [{ number: 1 }] });
  for (const name of ['widget/lint', 'widget%2Flint']) {
    const badge = await fetch(`${farm.url}/last_build/${name}/status.svg`, {
      headers: { authorization: `Bearer ${farm.token}` },
    });
    expect(await badge.text()).toContain('passing');
  }
});

test("a matrix's name forces all its builders, and the repository's name what a push would build", async () => {
  const { farm } = await pipelineFarm({ file: FILE.replace('lint: {', 'lint: { when: manual,') });
  const built = async (name: string) =>
    (await farm.finished(await farm.force(name))).builds.map(({ builder }) => builder).sort();
  expect(await built('widget/test')).toEqual(ALL.slice(1));
  expect(await built('widget')).toEqual(ALL.slice(1));
  await expect(farm.force('widget/lnit')).rejects.toThrow('Did you mean "widget/lint"?');
});

test('what waits is cancelled when its repository loses its pipeline', async () => {
  const { farm, listed } = await pipelineFarm({ file: FILE });
  await farm.client.post('/farm/pause');
  const buildset = await farm.force('widget/lint');
  await farm.reconfigure(farmYaml({ repository: 'pipeline: false' }));
  expect((await farm.finished(buildset)).result).toBe('cancelled');
  await listed();
});

test('the forge hears of builds and of errors, and a reporter can choose a matrix', async () => {
  const github = githubStandIn();
  const [forge, hook] = [await startServer(github.answer), await startServer()];
  const { push, listed } = await pipelineFarm({
    file: FILE,
    sections: [
      `reporters: { forge: { type: github, token: ${TOKEN}, apiUrl: '${forge.url}/api/v3', project: team/widget, builders: widget/lint },
        hook: { type: webhook, url: '${hook.url}', builders: widget/test } }`,
    ],
  });
  await listed(...ALL);
  const good = await push({ a: '' });
  await forge.requests.next();
  await forge.requests.next();
  const broken = await push({ '.headrace.yaml': 'builders:\n  a: { step: ls }' });
  await forge.requests.next();
  expect(github.statuses).toMatchObject([
    { sha: good, context: 'headrace/widget/lint', state: 'pending' },
    { sha: good, context: 'headrace/widget/lint', state: 'success' },
    {
      sha: broken,
      context: 'headrace/widget',
      state: 'failure',
      description: '.headrace.yaml:2:3  "steps" is missing. Add it, or a "factory".',
      target_url: expect.stringContaining(`/repositories/widget/commits/${broken}`),
    },
  ]);
  const heard = [await hook.requests.next(), await hook.requests.next()].map(
    ({ body }) => JSON.parse(body).build.builder,
  );
  expect(heard.sort()).toEqual(ALL.slice(1));
});

test("a scheduler of farm.yaml cannot start a pipeline's builder", async () => {
  const { farm } = await pipelineFarm({ file: FILE });
  const sections = ['schedulers: { a: { type: change, builders: widget/lint } }'];
  await expect(farm.reconfigure(farmYaml({ sections }))).rejects.toThrow('belongs to a pipeline');
});
