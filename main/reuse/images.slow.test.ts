import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { TestRepository } from '../../e2e/support/git-repository.ts';
import { TestPodman } from '../../e2e/support/services/podman.ts';
import { BuildHarness } from '../builds/build-harness.fixture.ts';

const IMAGE = 'localhost/small';

const podman = await TestPodman.create();
afterAll(() => podman.dispose());

test.each([
  ['its container', { container: IMAGE }],
  ['a service', { services: { db: { image: IMAGE, command: 'sleep 600' } } }],
])('a build is not reused once the image of %s is another', async (_, options) => {
  const farm = await BuildHarness.forTest();
  const origin = await TestRepository.create(join(farm.folder, 'origin'));
  await origin.commit({ input: '0' });
  await podman.importImage(IMAGE, { changes: ['ENV VERSION=1'] });
  Object.assign(farm.env, podman.env);
  await farm.start(
    JSON.stringify({
      workers: { here: { type: 'local' } },
      repositories: { app: { type: 'git', url: origin.folder, pollInterval: 0 } },
      schedulers: { pushes: { type: 'change', builders: ['b'] } },
      builders: { b: { workers: 'here', inputs: ['input'], steps: [{ type: 'checkout' }], ...options } },
    }),
  );
  await farm.client.post('/repositories/app/poll');
  let pushes = 0;
  /** Gives the number of the build that was reused, if one was. */
  async function push(input: string): Promise<number | undefined> {
    await origin.commit({ input, other: String(++pushes) });
    await farm.client.post('/repositories/app/poll');
    await farm.until(() => farm.client.get(`/buildsets/${pushes}`).catch(() => undefined));
    const { result, plan } = await farm.finished(pushes);
    expect(result).toBe('success');
    return plan[0].reusedFrom?.number;
  }

  expect([await push('a'), await push('a')]).toEqual([undefined, 1]);
  await podman.importImage(IMAGE, { changes: ['ENV VERSION=2'] });
  expect([await push('b'), await push('a'), await push('b')]).toEqual([undefined, undefined, 2]);
  const { whyNotReused } = await farm.buildWhen('b', 3, (build) => build.whyNotReused.length > 0);
  expect(whyNotReused).toEqual([
    '#1 has the same inputs, but it had other versions of its tools, or another image.',
  ]);
});
