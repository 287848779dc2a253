import { join } from 'node:path';
import { expect, test } from 'vitest';
import { BuildHarness } from '../build-harness.fixture.ts';

test("builddir is the builder's folder on the worker, unless farm.yaml gives it a value", async () => {
  const farm = await BuildHarness.forTest();
  await farm.start(`
    workers: { here: { type: local } }
    builders:
      plain: { workers: here, steps: &steps ['true', { name: say, command: [echo, '%(builddir:-unset)s'] }] }
      own: { workers: here, properties: { builddir: /srv/own }, steps: *steps }`);
  expect(await farm.text(await farm.build('plain'), 'say')).toBe(
    `${join(farm.home, 'workers/here/plain')}\n`,
  );
  expect(await farm.text(await farm.build('own'), 'say')).toBe('/srv/own\n');
});
