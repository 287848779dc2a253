import { afterAll, expect, test } from 'vitest';
import { actionsFarm, CHECKOUT, say } from '../../../main/builds/job/uses/actions-farm.fixture.ts';
import { BuildHarness } from '../../../main/builds/build-harness.fixture.ts';
import { printed } from '../../support/gate.ts';
import { TestPodman } from '../../support/services/podman.ts';

const IMAGE = 'localhost/small';
const podman = await TestPodman.create();
await podman.importImage(IMAGE, { changes: ['ENV PATH=/bin', 'CMD ["echo", "> default command"]'] });
afterAll(() => podman.dispose());

async function start() {
  const farm = await BuildHarness.forTest();
  Object.assign(farm.env, podman.env);
  return actionsFarm(farm);
}

test('an image runs with the entrypoint and arguments of its step, on the workspace', async () => {
  const { run } = await start();
  const args = `-c "echo \\"> $(cat /github/workspace/README.md) $HOME\\"; echo made > file"`;
  const { a } = await run({
    a: [
      CHECKOUT,
      { uses: `docker://${IMAGE}` },
      { uses: `docker://${IMAGE}`, with: { entrypoint: 'sh', args } },
      say('$(cat file)'),
    ],
  });
  expect(a).toMatchObject({ result: 'success', said: ['default command', 'widget /github/home', 'made'] });
  expect(await podman.containers()).toEqual([]);
});

test('a Docker action is built, runs its three stages, and outlasts a restart of the master', async () => {
  const { farm, publish, commit, finished } = await start();
  const script = `#!/bin/sh
    echo "> $0 [$1] $GREETING $INPUT_WHO after $STATE_last"
    [ $0 != /main ] || until [ -e go ]; do sleep 0.05; done
    echo "last=$0" >> "$GITHUB_STATE"; echo "answer=42" >> "$GITHUB_OUTPUT"`;
  const stages = { 'pre-entrypoint': '/pre', 'post-entrypoint': '/post' };
  await publish('boxed', {
    'action.yml': {
      inputs: { who: { default: 'ann' } },
      runs: {
        using: 'docker',
        image: 'Dockerfile',
        args: ['a ${{ inputs.who }}'],
        env: { GREETING: 'hi' },
        ...stages,
      },
    },
    Dockerfile: [
      `FROM ${IMAGE}`,
      ...['pre', 'main', 'post'].map((stage) => `COPY --chmod=755 script /${stage}`),
      'ENTRYPOINT ["/main"]',
    ].join('\n'),
    script,
  });
  await commit({
    a: [{ uses: 'acme/boxed@v1', id: 'boxed', name: 'boxed' }, say('${{ steps.boxed.outputs.answer }}')],
  });
  const buildset = await farm.force('widget');
  await printed(farm, { builder: 'widget/ci/a', number: 1 }, 'boxed', '> /main');
  await farm.restart();
  await farm.write('../work/.pipelines/widget/ci~a/build/go', '');
  expect((await finished(buildset)).a).toMatchObject({
    result: 'success',
    said: [
      '/pre [a ann] hi ann after',
      '/main [a ann] hi ann after /pre',
      '42',
      '/post [a ann] hi ann after /main',
    ],
  });
});
