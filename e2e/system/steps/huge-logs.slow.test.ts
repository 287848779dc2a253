import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { startFarm } from '../../support/farm-fixture.ts';
import { processesUnder } from '../../support/processes.ts';

/** What garbage may pile up between two collections. It does not depend on the size of the log. */
const SLACK_MIB = 48;

/** Enough output for the garbage collector to settle. */
const BASELINE_BYTES = 1e8;

/** With no colon, since this much noise may well spell a URL with a password, which is masked. */
const NOISE = 'head -c %(bytes)s /dev/urandom | tr "\\n:" xx';

function peakMiB(pid: number): number {
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
}

test.each([
  ['500 MB with no line feed', NOISE, 5e8, '2GiB', 5e8],
  ['1 GB of yes', 'yes | head -c %(bytes)s', 1e9, '2GiB', 1e9],
  ['1 GB of yes, past maxLogSize', 'yes | head -c %(bytes)s', 1e9, '100MB', 1e8],
])(
  '%s leaves the memory of agent and master flat',
  async (_what, command, bytes, maxLogSize, kept) => {
    const steps = [{ command, maxLogSize }];
    const farm = await startFarm(
      JSON.stringify({ workers: { here: { type: 'local' } }, builders: { b: { workers: 'here', steps } } }),
    );
    const baseline = await farm.build('b', { properties: { bytes: BASELINE_BYTES } });
    expect(baseline.steps[0].logs[0].bytes).toBe(BASELINE_BYTES);
    const pids = [farm.master.pid, processesUnder(farm.folder).find(({ argv }) => argv[2] === 'daemon').pid];
    const before = pids.map(peakMiB);

    const build = await farm.build('b', { properties: { bytes } });
    expect([build.result, build.steps[0].logs[0].bytes]).toEqual(['success', kept]);
    const growth = pids.map((pid, index) => peakMiB(pid) - before[index]);
    expect(Math.max(...growth)).toBeLessThan(SLACK_MIB);
  },
  600_000,
);
