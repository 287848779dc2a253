import { rename } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { newFarm } from '../../support/farm-fixture.ts';
import { gate, printed } from '../../support/gate.ts';
import { TestRepository } from '../../support/git-repository.ts';
import { canMount, smallDisk } from '../../support/small-disk.ts';

const FILL = 'head -c 9000000 /dev/zero > big';

/** Starts a build on the worker `small`, whose disk holds 8 MiB by default. The worker `roomy` could take it too. */
async function buildOnSmallDisk(steps: object[], mebibytes = 8) {
  const farm = await newFarm();
  const baseDir = join(farm.folder, 'small');
  const disk = await smallDisk(baseDir, mebibytes);
  const held = gate(farm, 'start');
  await farm.write('large', Buffer.alloc(9_000_000));
  const workers = {
    small: { type: 'command', command: [...disk.enter, 'sh'], baseDir, minFreeDisk: 0 },
    roomy: { type: 'local', minFreeDisk: 0 },
  };
  const first = { name: 'wait', command: `echo ready; ${held.wait}` };
  await farm.start(
    JSON.stringify({ workers, builders: { b: { workers: ['small', 'roomy'], steps: [first, ...steps] } } }),
  );
  await farm.client.post('/workers/roomy/pause');
  const buildset = await farm.force('b');
  await printed(farm, { builder: 'b', number: 1 }, 'wait', 'ready');
  await farm.client.post('/workers/roomy/resume');
  await farm.until(async () => (await farm.list('/workers')).every(({ state }) => state === 'online'));
  await held.open();
  return { farm, buildset };
}

test.skipIf(!canMount).each([
  ['a command', [{ command: FILL }]],
  ['a command that deletes its partial output', [{ command: `${FILL} || { rm big; exit 1; }` }]],
  [
    'a silent command, before a clean-up',
    [{ command: `${FILL} 2>&-` }, { command: 'rm big', alwaysRun: true }],
  ],
  ['the output of a command', [{ command: 'head -c 9000000 /dev/urandom' }]],
  ['a download', [{ type: 'download', src: 'large' }]],
])("when %s fills a worker's disk, the build is retried elsewhere", async (_cause, steps) => {
  const { farm, buildset } = await buildOnSmallDisk(steps);
  const { result } = await farm.finished(buildset);
  expect(await farm.list('/builders/b/builds')).toMatchObject([
    { worker: 'roomy', result: 'success' },
    { worker: 'small', result: 'retry', text: expect.stringMatching(/disk of .* is full/) },
  ]);
  expect(result).toBe('success');
  expect(await farm.list('/problems')).toEqual([]);
});

test.skipIf(!canMount)('a command that fails on a small disk with free space is a failure', async () => {
  const { farm, buildset } = await buildOnSmallDisk([{ command: 'exit 1' }]);
  expect(await farm.finished(buildset)).toMatchObject({ result: 'failure', builds: [{ number: 1 }] });
  expect(await farm.list('/problems')).toHaveLength(1);
});

test.skipIf(!canMount)(
  'a command that prints ENOSPC on a small disk that never filled is a failure',
  async () => {
    const { farm, buildset } = await buildOnSmallDisk([{ command: 'echo handles ENOSPC; exit 1' }], 64);
    expect(await farm.finished(buildset)).toMatchObject({ result: 'failure', builds: [{ number: 1 }] });
    expect(await farm.list('/problems')).toHaveLength(1);
  },
);

test('a failed checkout opens no problem, nor do the steps after it, nor the build that triggered it', async () => {
  const farm = await newFarm();
  const origin = await TestRepository.create(join(farm.folder, 'origin'));
  const revision = await origin.commit({ file: '' });
  await farm.start(`
workers: { here: { type: local } }
repositories: { origin: { type: git, url: ${origin.folder}, pollInterval: 0 } }
schedulers: { children: { type: triggerable, builders: child } }
builders:
  parent: { workers: here, steps: [{ type: trigger, schedulers: children, waitForFinish: true }] }
  child:
    workers: here
    steps: [{ type: checkout, mode: clobber, fetch: worker }, { command: cat file, alwaysRun: true }]`);
  const source = { branch: 'main', revision };
  expect(await farm.build('parent', source)).toMatchObject({ result: 'success' });

  await rename(origin.folder, `${origin.folder}.away`);
  expect(await farm.build('parent', source)).toMatchObject({ result: 'failure' });
  expect(await farm.list('/problems')).toEqual([]);

  await rename(`${origin.folder}.away`, origin.folder);
  await farm.build('parent', { branch: 'main', revision: await origin.commit({ file: null }) });
  expect((await farm.list('/problems')).map(({ builder }) => builder).sort()).toEqual(['child', 'parent']);
});
