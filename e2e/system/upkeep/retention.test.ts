import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sharedFarm } from '../../support/farm-fixture.ts';
import { gate, printed } from '../../support/gate.ts';

const farm = await sharedFarm();
const baseDir = join(farm.folder, 'work');
const held = gate(farm, 'held');
const config = (retention: string) => `
  retention: { ${retention} }
  workers: { here: { type: local, baseDir: ${baseDir} } }
  builders:
    quick: { workers: here, steps: [{ name: make, command: echo made | tee out }, { type: upload, src: out }] }
    slow: { workers: here, steps: [{ name: wait, command: 'echo waiting; ${held.wait}' }] }
    outer: { workers: here, builddir: slow/inner, steps: [{ command: 'true' }] }`;
await farm.start(config(''));

async function clean(retention: string) {
  await farm.reconfigure(config(retention));
  await farm.client.post('/storage/clean');
}
const numbers = async () => (await farm.list('/builders/quick/builds')).map(({ number }) => number);

test('nothing is deleted until farm.yaml says so, and a pinned build never', async () => {
  for (let count = 0; count < 4; count++) await farm.build('quick');
  expect(await farm.client.post('/storage/clean')).toEqual({
    builds: 0,
    logs: 0,
    artifacts: 0,
    workFolders: 0,
  });
  expect(await farm.client.get('/storage')).toMatchObject({ artifacts: 20, hasRetention: false });
  expect((await farm.cli('pin', 'quick', '1')).stdout).toBe('quick #1 is pinned.');

  await clean('builds: { maxCount: 2 }, logs: { maxCount: 1 }');
  expect(await numbers()).toEqual([4, 3, 1]);
  expect(await farm.client.get('/storage')).toMatchObject({ artifacts: 15, hasRetention: true });
  expect(await farm.show({ builder: 'quick', number: 1 })).toMatchObject({ pinned: true });
  expect(await farm.text({ builder: 'quick', number: 1 }, 'make')).toBe('made\n');

  const emptied = { builder: 'quick', number: 3 };
  expect(await farm.rows(emptied, 'make')).toEqual([expect.stringContaining('This log was deleted')]);
  await expect(farm.text(emptied, 'make')).rejects.toThrow('This log was deleted');

  await farm.cli('unpin', 'quick', '1');
  await clean('builds: { maxCount: 0 }');
  expect(await numbers()).toEqual([4]);
  expect(await farm.build('quick')).toMatchObject({ number: 5 });
});

test('a stale work folder is deleted, but not one in use, nor one inside that', async () => {
  await farm.build('outer');
  const slow = await farm.force('slow');
  await printed(farm, { builder: 'slow', number: 1 }, 'wait', 'waiting');
  const present = () => ['quick', 'slow', 'slow/inner'].filter((name) => existsSync(join(baseDir, name)));

  await clean('workFolders: { maxAge: 1d, maxSize: 1GiB }');
  expect(present()).toHaveLength(3);
  await clean('workFolders: { maxSize: 0 }');
  expect(present()).toEqual(['slow', 'slow/inner']);

  await held.open();
  expect(await farm.finished(slow)).toMatchObject({ result: 'success' });
  await clean('workFolders: { maxCount: 0 }');
  expect(present()).toEqual([]);
  expect(await farm.build('quick')).toMatchObject({ result: 'success' });
});
