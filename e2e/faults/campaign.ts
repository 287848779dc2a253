import { readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { onTestFinished } from 'vitest';
import type { WorkerView } from '../../main/model/views/workers/worker.ts';
import { newFarm } from '../support/farm-fixture.ts';
import { MIRROR_DAMAGE } from '../support/mirror-damage.ts';
import { processesUnder } from '../support/processes.ts';
import { smallDisk } from '../support/small-disk.ts';
import { startSshd } from '../support/sshd.ts';
import { startRelay } from '../support/tcp-relay.ts';
import { audit } from './audit.ts';
import { JOBS, SubmittedSets } from './submitted-sets.ts';
import { prepareWorkload } from './workload.ts';

const FAULTS = [
  'master killed',
  'connection reset',
  'connection stalled',
  'sshd killed',
  'agent killed',
  'reload',
  'worker disk full',
  'mirror damaged',
  'caches damaged',
  'farm.yaml half written',
] as const;
const WORKERS = ['left', 'right'] as const;

/** What a farm.yaml may hold while a program is writing it. The last is valid. */
const HALF_WRITTEN: Record<string, (config: string) => string> = {
  empty: () => '',
  cut: (config) => config.slice(0, config.length / 2),
  'no builders yet': (config) => JSON.stringify({ ...JSON.parse(config), schedulers: {}, builders: {} }),
};

const round = fc.record({
  fault: fc.constantFrom(...FAULTS),
  worker: fc.constantFrom(...WORKERS),
  job: fc.constantFrom(...JOBS),
  damage: fc.constantFrom(...Object.values(MIRROR_DAMAGE)),
  written: fc.constantFrom(...Object.values(HALF_WRITTEN)),
  // These waits are the random moments of the campaign, and no outcome depends on them.
  pauseMs: fc.integer({ min: 0, max: 300 }),
  // Otherwise the fault may strike while the farm is still recovering from the last.
  awaitsRecovery: fc.boolean(),
});

/** Injects faults into a busy farm, lets it finish, and checks its promises. The seed fixes the faults, not the timing. */
export async function runCampaign({ seed, faults }: { seed: number; faults: number }) {
  const farm = await newFarm();
  // The disk exists only for the sessions of this sshd, and holds the folder of the worker `left`.
  const disk = await smallDisk(join(farm.folder, 'left'), 32);
  const sshd = await startSshd({
    config: [`ForceCommand exec ${disk.enter.join(' ')} sh -c "$SSH_ORIGINAL_COMMAND"`],
  });
  const relays = { left: await startRelay(sshd.port), right: await startRelay(sshd.port) };
  onTestFinished(
    async () => void (await Promise.all([relays.left.stop(), relays.right.stop(), sshd.stop()])),
  );
  const configOf = await prepareWorkload(farm, sshd, { left: relays.left.port, right: relays.right.port });
  let config = configOf(0);
  await farm.start(config);

  const sets = new SubmittedSets(farm);

  /** Cuts the back-off short, which would otherwise be most of the campaign. */
  const recovered = () =>
    farm.until(async () => {
      const workers = await farm.list<WorkerView>('/workers');
      for (const { name } of workers.filter(({ state }) => state === 'offline')) {
        await farm.client.post(`/workers/${name}/reconnect`);
      }
      return workers.every(({ state }) => state === 'online');
    });

  /** A worker whose agent has just been killed is still online, until the master hears of that. */
  const daemonOf = (worker: string) =>
    farm.until(async () => {
      await recovered();
      // Between fork and exec a command has the daemon's arguments too, and killing it would fail its build.
      const daemons = processesUnder(join(farm.folder, worker)).filter(({ argv }) => argv.includes('daemon'));
      return daemons.find(({ parent }) => !daemons.some(({ pid }) => pid === parent))?.pid;
    });

  async function buildSource(): Promise<void> {
    await recovered();
    await farm.finished(await sets.submit('source'));
  }

  for (const job of JOBS) await sets.submit(job);

  const injected = Object.fromEntries(FAULTS.map((fault) => [fault, 0]));
  // Each kind of fault comes once at the start, so that a short campaign has them all.
  const rounds = fc
    .sample(round, { seed, numRuns: faults, unbiased: true })
    .map((drawn, index) => ({ ...drawn, fault: FAULTS[index] ?? drawn.fault }));
  for (const [index, { fault, worker, job, pauseMs, awaitsRecovery, damage, written }] of rounds.entries()) {
    await sets.keepBusy(job);
    if (awaitsRecovery || fault === 'agent killed') await recovered();
    await sleep(pauseMs);
    const inject: Record<typeof fault, () => unknown> = {
      'master killed': () => farm.stop('SIGKILL').then(() => farm.start()),
      'connection reset': () => relays[worker].cut(),
      async 'connection stalled'() {
        relays[worker].stall();
        // Bytes vanish for a while. Waiting for the heartbeat to notice would take 25 s each time.
        await sleep(pauseMs);
        relays[worker].restore();
        relays[worker].cut();
      },
      'sshd killed': () => sshd.restart(),
      'agent killed': async () => process.kill(await daemonOf(worker), 'SIGKILL'),
      reload: () => farm.reconfigure((config = configOf(index))),
      async 'worker disk full'() {
        await disk.fill();
        await sleep(2 * pauseMs);
        await disk.free();
      },
      async 'mirror damaged'() {
        await farm.client.post('/repositories/origin/poll');
        const mirrors = join(farm.home, 'mirrors');
        // A repair may begin, and take files away, before the damage is complete.
        await damage(join(mirrors, (await readdir(mirrors))[0])).catch(() => undefined);
        // A checkout repairs once, so more damage during its second try would rightly fail it.
        await buildSource();
      },
      async 'caches damaged'() {
        await farm.finished(await sets.submit('cached'));
        for (const store of [join(farm.home, 'cache-store'), join(farm.folder, 'right', '.caches')]) {
          const files = await readdir(join(store, 'objects'), { recursive: true }).catch(() => []);
          // Some are folders, and a sweep may take others away meanwhile.
          for (const file of files.filter((_, at) => at % 3 === index % 3))
            await writeFile(join(store, 'objects', file), '?', { flag: 'r+' }).catch(() => undefined);
        }
      },
      async 'farm.yaml half written'() {
        await farm.write('farm.yaml', written(config));
        await sleep(4 * pauseMs);
        await farm.write('farm.yaml', config);
      },
    };
    await inject[fault]();
    injected[fault] += 1;
  }

  await recovered();
  await sets.finish();
  // Whatever the faults have left, a cache is saved and restored again.
  for (let count = 0; count < 2; count++)
    await farm.finished(await farm.force('cached', { properties: { variant: 0 } }));
  // A worker joins a split only if it is free, which in a busy farm is a matter of chance.
  await recovered();
  await farm.finished(await farm.force('shared'));
  return { injected, ...(await audit(farm, sets, [disk.path, join(farm.folder, 'right')])) };
}
