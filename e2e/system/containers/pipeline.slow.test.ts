import { afterAll, expect, test } from 'vitest';
import { pipelineFarm } from '../../../main/pipelines/pipeline-farm.fixture.ts';
import { TestPodman } from '../../support/services/podman.ts';

const podman = await TestPodman.create();
afterAll(() => podman.dispose());

test("a pipeline's builder runs in its container, for a branch and for a pull request", async () => {
  await podman.importImage('localhost/small', { changes: ['ENV FROM_IMAGE=yes'] });
  const { farm, origin, push, poll, settled } = await pipelineFarm({
    env: podman.env,
    repository: 'pipeline: true, pullRequests: true',
    file: `builders:
      test:
        container: localhost/small
        services: { store: { image: localhost/small, command: sleep 600, ready: 'true' } }
        steps: ['echo $FROM_IMAGE $CI $(cat name)']`,
  });
  await push({ name: 'main' });
  await origin.git('switch', '--detach');
  await origin.commit({ name: 'refs/pull/1/head' });
  await origin.git('update-ref', 'refs/pull/1/head', 'HEAD');
  await poll();
  for (const branch of ['main', 'refs/pull/1/head']) {
    const { state, builds } = await settled({ branch });
    expect(state).toBe('passed');
    expect(await farm.text(builds[0], 'echo')).toBe(`yes true ${branch}\n`);
  }
  expect(await podman.containers()).toEqual([]);
});
