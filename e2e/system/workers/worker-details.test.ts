import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { sharedFarm } from '../../support/farm-fixture.ts';

const farm = await sharedFarm();
const config = (minFreeDisk: string) => `
workers:
  here: { type: local, baseDir: ${farm.home}/work, minFreeDisk: ${minFreeDisk} }
  other: { type: local, baseDir: ${farm.home}/other }
builders:
  quick: { workers: here, steps: [{ command: "true" }] }
  elsewhere: { workers: other, steps: [{ command: "true" }] }
`;
await farm.start(config('1000TiB'));

test('a worker that is low on space takes no builds, says so, and takes them once space is freed', async () => {
  const buildset = await farm.force('quick');
  const worker = await farm.until(async () => {
    const here = await farm.client.get('/workers/here');
    return here.state === 'online' && here;
  });
  expect(worker.lowDisk).toMatch(/^[\d.]+ \w+ free, and minFreeDisk is 1000 TiB$/);
  expect((await farm.cli('queue')).stdout).toContain('worker here is low on disk space');
  expect((await farm.cli('worker', 'list')).stdout).toContain('online, low on disk');

  await farm.reconfigure(config('0'));
  expect((await farm.finished(buildset)).result).toBe('success');
  expect(await farm.client.get('/workers/here')).toMatchObject({
    lowDisk: null,
    onlineSince: worker.onlineSince,
  });
});

test('a worker tells its memory, disk and tools, and only the text of its info files', async () => {
  await farm.write('work/info/admin', 'The build team\n');
  await farm.write('work/info/long', 'x'.repeat(100_000));
  await farm.write('work/info/binary', Buffer.from([1, 0, 2]));
  await farm.write('work/info/folder/file', 'nested');
  await execa('mkfifo', [join(farm.home, 'work/info/pipe')]);

  const { tools, info } = await farm.client.get('/workers/here/inventory');
  expect(tools).toContainEqual({
    name: 'git',
    version: (await execa('git', ['--version'])).stdout.split(' ')[2],
  });
  expect(info).toEqual([
    { name: 'admin', text: 'The build team', isCut: false },
    { name: 'long', text: 'x'.repeat(8192), isCut: true },
  ]);
  const { memory, disk } = await farm.client.get('/workers/here/vitals');
  for (const { free, total } of [memory, disk]) expect(free).toBeLessThan(total);
});

test("a worker's builds are its own, newest first, in pages", async () => {
  await farm.build('elsewhere');
  await farm.build('quick');
  const first = await farm.client.get('/workers/here/builds?limit=1');
  expect(first.items).toMatchObject([{ builder: 'quick', number: 2 }]);
  expect(await farm.client.get(`/workers/here/builds?cursor=${first.next}`)).toMatchObject({
    items: [{ builder: 'quick', number: 1 }],
    next: null,
  });
  await expect(farm.list('/workers/hree/builds')).rejects.toThrow('"hree"');
});

test('a worker that is not online cannot be asked about its machine', async () => {
  await farm.client.post('/workers/other/drain');
  await expect(farm.client.get('/workers/other/vitals')).rejects.toThrow('not online');
});
