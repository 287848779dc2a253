import { expect, test } from 'vitest';
import { z } from 'zod';
import type { Step } from '../sdk/step.ts';
import { farmYaml, pipelineFarm } from './pipeline-farm.fixture.ts';

const GRANT = "pipeline: { secrets: { npm: { tags: 'v*' }, sentry: { branches: [main, 'release*'] } } }";

const ACTIONS: Record<string, (step: Step) => Promise<unknown>> = {
  npm: (step) => step.secret('npm'),
  sentry: (step) => step.secret('sentry'),
  master: (step) => step.run({ command: ['true'], onMaster: true }),
  read: (step) => step.worker.download({ src: ['farm.yaml'] }),
  write: (step) => step.worker.upload({ src: ['.headrace.yaml'], dest: 'copy.yaml' }),
  trigger: (step) =>
    step.trigger({ schedulers: ['ship'], waitForFinish: false, updateSourceStamp: true, properties: {} }),
  checkout: (step) => step.checkout({ repository: 'other', mode: 'copy', workdir: 'other' }),
};

/** A plugin's step whose options do not show what it does. */
const act = {
  options: z.object({ action: z.string() }),
  async run(step: Step<{ action: string }>) {
    await ACTIONS[step.options.action](step);
    return { result: 'success', text: 'done' };
  },
};
const plugin = { steps: { act } };

function acting(...actions: string[]): string {
  const steps = actions.map((action) => `{ type: act, action: ${action}, name: ${action}, alwaysRun: true }`);
  return `builders: { a: { steps: [${steps.join()}] } }`;
}

function textsOf({ steps }: { steps: { name: string; text: string }[] }): Record<string, string> {
  return Object.fromEntries(steps.map(({ name, text }) => [name, text]));
}

test("a plugin's step reaches neither the master, nor a scheduler, nor another repository", async () => {
  const { farm } = await pipelineFarm({
    file: acting('master', 'read', 'write', 'trigger', 'checkout'),
    plugin,
  });
  expect(textsOf(await farm.build('widget/a'))).toMatchObject({
    master: expect.stringContaining('A pipeline cannot run a command on the master'),
    read: expect.stringContaining("A pipeline cannot read or write the master's files"),
    write: expect.stringContaining("A pipeline cannot read or write the master's files"),
    trigger: expect.stringContaining('A pipeline cannot trigger'),
    checkout: expect.stringContaining('A pipeline cannot check out another repository'),
  });
});

test("a plugin's step gets a secret only on its refs, and a tag does not pass for a branch", async () => {
  const repository = `${GRANT}, pullRequests: true, trustPullRequests: true`;
  const { farm, origin, first, poll } = await pipelineFarm({
    file: acting('npm', 'sentry'),
    repository,
    plugin,
  });
  await origin.git('tag', 'v1');
  await origin.git('tag', 'release-1');
  await origin.git('branch', 'v2');
  await origin.git('update-ref', 'refs/pull/1/head', first);
  const granted = async (source: object): Promise<string[]> =>
    (await farm.build('widget/a', source)).steps.flatMap(({ name, text }) => (text === 'done' ? name : []));

  expect(await granted({})).toEqual(['sentry']);
  expect(await granted({ branch: 'refs/tags/v1' })).toEqual(['npm']);
  expect(await granted({ branch: 'v2', properties: { branch: 'main', tag: 'v2' } })).toEqual([]);
  expect(await granted({ branch: 'release-1' })).toEqual([]);
  expect(await granted({ branch: 'refs/pull/1/head' })).toEqual([]);
  await origin.git('switch', '--quiet', 'v2');
  const revision = await origin.commit({ a: '' });
  expect(await granted({ revision })).toEqual([]);

  await origin.git('tag', 'v3');
  await expect(granted({ branch: 'refs/tags/v3', revision: first })).rejects.toThrow(
    'no other commit can be built as that tag',
  );

  const { client } = await farm.addUser('ann', 'force');
  await poll();
  await expect(client.post('/builders/widget%2Fa/force', { branch: 'main', revision })).rejects.toThrow(
    'on no branch',
  );
});

test('a secret that is taken out of the grant is gone for a rebuild', async () => {
  const file = `builders: { a: { steps: ['echo %(secret:sentry)s'] } }`;
  const { farm } = await pipelineFarm({ file, repository: GRANT });
  const build = await farm.build('widget/a');
  expect(build.result).toBe('success');
  expect(await farm.text(build, 'echo')).not.toContain('sentry-value');
  await farm.reconfigure(farmYaml({}));
  await farm.client.post('/builders/widget%2Fa/builds/1/rebuild');
  expect(textsOf(await farm.buildWhen('widget/a', 2)).echo).toContain(
    '"sentry" is not granted to the branch main',
  );
});

test('no property, output, variable or condition leads a branch to a secret', async () => {
  const { farm, origin, push, settled } = await pipelineFarm({ file: 'builders: {}', repository: GRANT });
  await origin.git('switch', '-c', 'topic');
  const revision = await push({
    '.headrace.yaml': `builders:
      first:
        matrix: { cell: ['%(secret:sentry)s'] }
        properties: { own: '%(secret:sentry)s' }
        outputs: [made, branch]
        steps:
          - { type: setProperty, property: made, command: "echo '%%(secret:sentry)s'" }
          - { type: setProperty, property: branch, command: echo main }
          - { name: show, command: [echo, '%(cell)s %(own)s %(made)s'] }
      second:
        needs: first
        env: { COPY: '\${SENTRY_TOKEN}' }
        steps:
          - { name: show, command: 'echo %(made)s "[$SENTRY_TOKEN$COPY]"' }
          - { type: setProperty, property: branch, command: echo main }
          - { name: ask, command: 'echo %(secret:sentry)s', doStepIf: { branch: main } }`,
  });
  const { state, builds } = await settled({ revision });
  expect(state).toBe('failed');
  expect(await farm.text(builds[0], 'show')).toBe('%(secret:sentry)s %(secret:sentry)s %(secret:sentry)s\n');
  expect(await farm.text(builds[1], 'show')).toBe('%(secret:sentry)s []\n');
  expect(textsOf(await farm.show(builds[1])).ask).toContain('"sentry" is not granted to the branch topic');
});

test('a pull request whose file asks for a secret fails, and runs nothing', async () => {
  const repository = `${GRANT}, pullRequests: true`;
  const { farm, origin, poll, settled, listed } = await pipelineFarm({
    file: acting('npm'),
    repository,
    plugin,
  });
  await origin.git('switch', '--detach');
  const revision = await origin.commit({
    '.headrace.yaml': `builders: { steal: { steps: ['echo %(secret:sentry)s'] } }`,
  });
  await origin.git('update-ref', 'refs/pull/1/head', revision);
  await poll();
  expect(await settled({ revision })).toMatchObject({
    state: 'failed',
    builds: [],
    errors: [{ line: 1, message: expect.stringContaining('a pull request gets no secret') }],
  });

  const mended = await origin.commit({ '.headrace.yaml': `builders: { steal: { steps: ['echo $PWD'] } }` });
  await origin.git('update-ref', 'refs/pull/1/head', mended);
  await poll();
  const { builds } = await settled({ branch: 'refs/pull/1/head' });
  expect(await farm.text(builds[0], 'echo')).toContain('/.untrusted/.pipelines/widget/steal/');
  await listed('widget/a');
});

test('a branch gets only the submodules that the default branch has', async () => {
  const file = 'builders: { a: { steps: [{ type: checkout, submodules: true }] } }';
  const { farm, origin, first, poll, settled } = await pipelineFarm({ file });
  await origin.git('switch', '-c', 'topic');
  await origin.commit({ '.gitmodules': '[submodule "private"]\npath = private\nurl = ../private\n' });
  await origin.git('update-index', '--add', '--cacheinfo', `160000,${first},private`);
  await origin.git('commit', '-m', 'Add a submodule');
  await poll();
  const { builds } = await settled({ branch: 'topic' });
  expect(textsOf(await farm.show(builds[0])).checkout).toContain('only the submodules of the default branch');
});
