import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Client } from '../../../main/client/client.ts';
import { findHome, readContact } from '../../../main/files/home.ts';
import { checkIntegrity } from '../../../main/store/database/database-file.ts';
import { ROOT, type TestFarm } from '../../support/farm.ts';
import { newFarm, startFarm } from '../../support/farm-fixture.ts';
import { gate, printed } from '../../support/gate.ts';
import { canMount, OWN_MOUNTS } from '../../support/small-disk.ts';

/** Starts the master with its home on a tmpfs that only it has, and gives the path to that from outside. */
async function startOnSmallDisk(farm: TestFarm, config: string): Promise<string> {
  await mkdir(farm.home);
  const script = `mount -t tmpfs -o size=32m none "$HEADRACE_HOME" && printf %s "$0" > "$HEADRACE_HOME/farm.yaml" && exec "$@"`;
  const serve = [process.execPath, join(ROOT, 'dist/headrace.cjs'), 'serve', '--listen', '127.0.0.1:0'];
  farm.master = spawn('unshare', [...OWN_MOUNTS, 'sh', '-c', script, config, ...serve], {
    env: farm.env,
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  await once(farm.master, 'message');
  const home = `/proc/${farm.master.pid}/root${farm.home}`;
  farm.client = new Client(await readContact(findHome(home)));
  return home;
}

const complaintOf = async (farm: TestFarm) => (await farm.client.get('/farm')).diskFull;

test('with too little disk space, builds wait and the status says why', async () => {
  const config = (minFreeSpace: string) => `
    retention: { minFreeSpace: ${minFreeSpace} }
    workers: { here: { type: local } }
    builders: { quick: { workers: here, steps: [{ command: 'true' }] } }`;
  const farm = await startFarm(config('1000TiB'));
  const buildset = await farm.force('quick');
  await farm.until(async () => (await farm.list('/workers'))[0].state === 'online');
  expect((await farm.cli('status')).stdout).toContain("The master's disk is full. Builds wait");
  expect(await farm.list('/queue')).toHaveLength(1);

  await farm.reconfigure(config('0'));
  expect(await farm.finished(buildset)).toMatchObject({ result: 'success' });
  expect(await complaintOf(farm)).toBeNull();
});

test.skipIf(!canMount)(
  'a disk that fills under a log, then under an upload, costs the build nothing',
  async () => {
    const farm = await newFarm();
    const [output, file, runs] = [
      randomBytes(6_000_000),
      join(farm.folder, 'output'),
      join(farm.folder, 'runs'),
    ];
    await writeFile(file, output);
    const [talk, pack] = [gate(farm, 'talk'), gate(farm, 'pack')];
    const home = await startOnSmallDisk(
      farm,
      `
    retention: { minFreeSpace: 0 }
    workers: { here: { type: local, baseDir: ${farm.folder}/work } }
    builders:
      loud:
        workers: here
        steps:
          - { name: talk, command: 'echo run >> ${runs}; echo ready; ${talk.wait}; cat ${file}' }
          - { name: pack, command: 'cp ${file} out; echo ready; ${pack.wait}' }
          - { type: upload, src: out }`,
    );
    const build = { builder: 'loud', number: 1 };
    const buildset = await farm.force('loud');

    for (const [step, held] of Object.entries({ talk, pack })) {
      await printed(farm, build, step, 'ready');
      const filler = join(home, 'filler');
      await expect(writeFile(filler, Buffer.alloc(2 ** 25))).rejects.toThrow('ENOSPC');
      await held.open();
      expect(await farm.until(() => complaintOf(farm))).toContain('Builds wait');
      expect(await farm.show(build)).toMatchObject({ result: null });
      await rm(filler);
      await farm.until(async () => (await complaintOf(farm)) === null);
    }

    expect(await farm.finished(buildset)).toMatchObject({ result: 'success', builds: [build] });
    const log = await farm.bytes('/builders/loud/builds/1/steps/talk/logs/stdio/text');
    expect(log.equals(Buffer.concat([Buffer.from('ready\n'), output]))).toBe(true);
    expect((await farm.bytes('/builders/loud/builds/1/artifacts/out')).equals(output)).toBe(true);
    expect(await readFile(runs, 'utf8')).toBe('run\n');

    for (const name of ['headrace.db', 'headrace.db-wal'])
      await writeFile(join(farm.folder, name), await readFile(join(home, name)));
    await checkIntegrity(join(farm.folder, 'headrace.db'));
  },
);
