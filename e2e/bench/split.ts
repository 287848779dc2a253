import assert from 'node:assert/strict';
import { join } from 'node:path';
import { TestRepository } from '../support/git-repository.ts';
import { printTable } from './figures.ts';
import { median, timed } from './measure.ts';
import { Headrace } from './peers/headrace.ts';

/** The slow worker comes first, so that builds start on it. */
const SLOWNESS = { slow: 3, fast1: 1, fast2: 1, fast3: 1 };
/** Most are short, and a few take seconds. */
const SECONDS = Array.from(
  { length: 80 },
  (_, at) => (50 + Math.round(((at * 37) % 80) ** 4 / 10_000)) / 1000,
);
const IDEAL_MS =
  (1000 * SECONDS.reduce((sum, each) => sum + each)) /
  Object.values(SLOWNESS).reduce((sum, each) => sum + 1 / each, 0);
const LATER_RUNS = 5;

/** It names no file in a way that the farm knows, so the times are learnt from batches alone. */
const RUNNER = `
$| = 1; my $slowness = shift; print "1..", scalar(@ARGV), "\\n";
for (@ARGV) { open my $file, '<', $_ or die; select undef, undef, undef, $slowness * <$file>; print "ok - $_\\n" }
`;

/** A suite of uneven, sleeping tests on four workers, from the force to the end of the build, checkouts included. */
export async function split(scratch: string): Promise<void> {
  const files = Object.fromEntries(SECONDS.map((seconds, at) => [`t/${at}.t`, String(seconds)]));
  const origin = await TestRepository.create(join(scratch, 'split'));
  await origin.commit({ ...files, 'run.pl': RUNNER });
  const workers = Object.keys(SLOWNESS);
  const slowness = `$(test %(workername)s = slow && echo ${SLOWNESS.slow} || echo 1)`;
  const test = {
    type: 'test',
    split: { files: 't/*.t', workers: 4 },
    command: `perl run.pl ${slowness} %(files)s`,
  };
  const peer = await Headrace.start(
    Object.fromEntries(workers.map((worker) => [worker, { worker, commands: [] }])),
    {
      repositories: { origin: { type: 'git', url: origin.folder, pollInterval: 0 } },
      builders: { suite: { workers, steps: [{ type: 'checkout' }, test] } },
    },
  );
  try {
    const ratios: number[] = [];
    for (let number = 1; number <= 1 + LATER_RUNS; number++) {
      ratios.push((await timed(async () => peer.passed(await peer.force('suite')))) / IDEAL_MS);
      const tests = await peer.farm.list<{ name: string }>(
        `/builders/suite/builds/${number}/tests?limit=200`,
      );
      assert.deepEqual(tests.map(({ name }) => name).sort(), Object.keys(files).sort());
    }
    printTable({
      'Four workers': {
        'Ideal time (ms)': IDEAL_MS,
        'First build, with no times learnt (× the ideal)': ratios[0],
        [`Median of the next ${LATER_RUNS} (× the ideal)`]: median(ratios.slice(1)),
        'Worst of those (× the ideal)': Math.max(...ratios.slice(1)),
      },
    });
  } finally {
    await peer.dispose();
  }
}
