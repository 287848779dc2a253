import assert from 'node:assert/strict';
import { join } from 'node:path';
import { TestRepository } from '../../support/git-repository.ts';
import { printTable } from '../figures.ts';
import { median, repeat } from '../measure.ts';
import { Headrace } from '../peers/headrace.ts';
import { build } from '../workloads.ts';

const BUILDERS = 20;
const FILES_EACH = 100;
const RUNS = 7;

/** A commit that touches none of the inputs of 20 builders, each of which has a folder of 100 files. */
export async function reuse(scratch: string): Promise<void> {
  const origin = await TestRepository.create(join(scratch, 'monorepo'));
  const names = Array.from({ length: BUILDERS }, (_, at) => `part${at}`);
  const files = names.flatMap((name) =>
    Array.from({ length: FILES_EACH }, (_, at) => [`${name}/${at}`, name]),
  );
  await origin.commit(Object.fromEntries(files));
  const parts = names.map((name) => [
    name,
    { workers: ['w0'], inputs: [`${name}/**`], steps: [{ type: 'checkout' }, { command: ['true'] }] },
  ]);
  const peer = await Headrace.start(
    { empty: { worker: 'w0', commands: [['true']] } },
    {
      repositories: { monorepo: { type: 'git', url: origin.folder, pollInterval: 0 } },
      schedulers: { pushes: { type: 'change', builders: names } },
      builders: { ...Object.fromEntries(parts), empty: { workers: ['w0'], steps: [{ command: ['true'] }] } },
    },
  );
  try {
    const poll = () => peer.api.json('/repositories/monorepo/poll', {});
    await poll();
    let { request } = await build(peer, 'empty');
    const push = async (turn: number) => {
      const revision = await origin.commit({ README: String(turn) });
      const began = performance.now();
      await poll();
      const ms = (await peer.passed(++request)) - began;
      const status = await peer.api.json('/repositories/monorepo/status');
      assert.deepEqual([status.state, status.revision], ['passed', revision]);
      return { ms, plan: (await peer.api.json(`/buildsets/${request}`)).plan };
    };
    await push(-1);
    const pushes = await repeat(RUNS, push);
    for (const { plan } of pushes) assert.equal(plan.filter(({ reusedFrom }) => reusedFrom).length, BUILDERS);
    const empty = median((await repeat(RUNS, () => build(peer, 'empty'))).map(({ ms }) => ms));
    const reused = median(pushes.map(({ ms }) => ms));
    printTable({
      Headrace: {
        'From poll to green, 20 builders reused (ms)': reused,
        'One empty build (ms)': empty,
        'Poll to green, in empty builds': reused / empty,
      },
    });
  } finally {
    await peer.dispose();
  }
}
