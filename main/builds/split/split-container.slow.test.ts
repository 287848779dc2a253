import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { TestPodman } from '../../../e2e/support/services/podman.ts';
import type { TestView } from '../../model/views/results/findings.ts';
import { FILES, SPLIT_STEP, splitFarm } from './split.fixture.ts';

const podman = await TestPodman.create();
afterAll(() => podman.dispose());

/** A test passes only in the container in which this worker ran the earlier step. */
const RUNNER = `echo begun; until [ -e go ]; do sleep 0.05; done; mkdir -p out
set -- %(files)s; echo "1..$#"
for file; do
  echo made >"out/$(basename "$file")"
  if [ "$FROM_IMAGE $(cat /tmp/worker)" = "yes "%(workername)s ]; then echo "ok - $file"; else echo "not ok - $file"; fi
done`;

test("each worker's batches run in a container of its own, and none is left", async () => {
  await podman.importImage('localhost/small', { changes: ['ENV FROM_IMAGE=yes'] });
  const { farm, busy } = await splitFarm({
    builder: {
      container: 'localhost/small',
      steps: [
        { type: 'checkout' },
        { command: 'echo %(workername)s >/tmp/worker' },
        { ...SPLIT_STEP, command: RUNNER },
        { type: 'upload', src: 'out' },
      ],
    },
    prepare: ({ env }) => Object.assign(env, podman.env),
  });
  await farm.force('suite');
  await busy(3);
  expect(await podman.containers()).toHaveLength(3);
  await farm.restart();
  for (const worker of ['one', 'two', 'three'])
    await writeFile(join(farm.folder, worker, 'suite/build/go'), '');

  expect(await farm.buildWhen('suite', 1)).toMatchObject({
    result: 'success',
    tests: { passed: 6 },
    artifacts: 6,
  });
  const tests = await farm.list<TestView>('/builders/suite/builds/1/tests');
  expect(tests.map(({ name }) => name).sort()).toEqual(FILES);
  expect(await podman.containers()).toEqual([]);
});
