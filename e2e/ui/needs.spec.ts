import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { gate } from '../support/gate.ts';
import { press, test } from './farm.fixture.ts';

test("a set's page draws its graph live, and a rebuild of the failed goes on from what passed", async ({
  page,
  farm,
  visit,
}) => {
  const tests = gate(farm, 'tests');
  await farm.start(`
    workers: { here: { type: local, maxBuilds: 1 } }
    builders:
      lint: { workers: here, steps: [{ command: 'true' }] }
      test:
        workers: here
        needs: lint
        matrix: { node: [22, 24] }
        steps: [{ name: suite, command: '${tests.wait}; test %(node)s = 22 -o -e ${farm.folder}/mended' }]
      package: { workers: here, needs: [lint, test], steps: [{ command: 'true' }] }`);
  await visit(`/buildsets/${await farm.force('package')}`);
  const graph = page.getByRole('region', { name: 'Graph' });
  const expectNode = (name: string | RegExp) => expect(graph.getByRole('link', { name })).toBeVisible();

  await expectNode('test-22, running, needs lint');
  await expectNode(/^test-24, queued: worker here is busy with test-22 #1/);
  await expectNode('package, waiting for test-22, test-24');
  await expect(page.getByRole('button', { name: /^Cancel request \d+ for package/ })).toBeVisible();
  await tests.open();
  await expectNode('package, skipped: test-24 did not pass');

  await writeFile(join(farm.folder, 'mended'), '');
  await press(page, 'Rebuild failed');
  await expectNode('test-22, reused from test-22 #1');
  await graph.getByRole('link', { name: 'package, success' }).click();
  await expect(page.getByRole('heading', { level: 1 })).toContainText('#1');
});
