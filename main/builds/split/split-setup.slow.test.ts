import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { dockerFor } from '../../../e2e/support/services/containers.ts';
import type { WorkerView } from '../../model/views/workers/worker.ts';
import { SYSTEM_PATH } from '../tools/tools.fixture.ts';
import { FILES, SPLIT_STEP, splitFarm } from './split.fixture.ts';

test("each worker's batches run with the tools that it has set up itself", async () => {
  const command = `command -v cmake >>"$HOME/found-%(workername)s"; cmake >>"$HOME/versions"; ${SPLIT_STEP.command}`;
  const { farm, busy, letGo, ran } = await splitFarm({
    builder: { tools: { cmake: '3.1' }, steps: [{ type: 'checkout' }, { ...SPLIT_STEP, command }] },
    async prepare({ folder, env }) {
      const versions = ['3.10.2', '3.1.0'];
      for (const version of versions) {
        await mkdir(join(folder, version));
        await writeFile(join(folder, version, 'cmake'), `#!/bin/sh\necho cmake version ${version}\n`, {
          mode: 0o755,
        });
      }
      env.PATH = [...versions.map((version) => join(folder, version)), SYSTEM_PATH].join(':');
      env.HOME = folder;
    },
  });
  await farm.force('suite');
  await busy(3);
  // The tools of a part must outlast the master too.
  await farm.restart();
  await letGo();
  expect(await farm.buildWhen('suite', 1)).toMatchObject({ result: 'success', tests: { passed: 6 } });
  expect(await ran()).toEqual(FILES);

  const linesOf = async (name: string) => [
    ...new Set((await readFile(join(farm.folder, name), 'utf8')).trim().split('\n')),
  ];
  expect(await linesOf('versions')).toEqual(['cmake version 3.1.0']);
  for (const worker of ['one', 'two', 'three'])
    expect(await linesOf(`found-${worker}`)).toEqual([
      expect.stringContaining(join(farm.folder, worker, '/')),
    ]);
});

test('an on-demand worker starts instances for a split, and ends them afterwards', async () => {
  const workers: Record<string, object> = {};
  let docker: ReturnType<typeof dockerFor>;
  const { farm, origin, busy, letGo, ran } = await splitFarm({
    workers,
    builder: { workers: ['fleet'] },
    prepare(harness) {
      docker = dockerFor(harness);
      onTestFinished(() => docker.containers.removeAll());
      workers.fleet = { ...docker.worker, maxInstances: 3, buildWaitTimeout: 0 };
    },
  });
  const more = Array.from({ length: 36 }, (_, index) => `t/more-${index}.t`);
  await origin.commit(Object.fromEntries(more.map((file) => [file, 'pass'])));
  await farm.force('suite');
  const { parts } = await busy(3);
  // The first batch is sized for three machines, although two are still starting. One alone would take six files.
  const first = parts.flatMap(({ steps }) => steps).find(({ name }) => name === 'test (batch 1)');
  expect(first?.files).toBe(2);
  expect(docker.containers.all()).toHaveLength(3);
  await letGo();
  const build = await farm.buildWhen('suite', 1);
  expect(build).toMatchObject({ result: 'success', tests: { passed: 42 } });
  expect(new Set(build.parts.map(({ instance }) => instance)).size).toBe(3);
  expect(await ran()).toEqual([...FILES, ...more].sort());
  await farm.until(
    async () => (await farm.client.get<WorkerView>('/workers/fleet')).onDemand?.instances.length === 0,
  );
  expect(docker.containers.all()).toEqual([]);
});
