// Checkouts and tries, each against a yardstick on the same machine.
import { appendFile } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { ROOT } from '../../support/farm.ts';
import { printTable } from '../figures.ts';
import { timed } from '../measure.ts';
import { build } from '../workloads.ts';
import { byTurns, CheckoutBench, pathOf } from './bench.ts';

const TRUE = { command: ['true'] };

export const checkouts = {
  'checkouts:nothing-new': nothingNew,
  'checkouts:copy': copy,
  'checkouts:try': tryOneEdit,
};

async function nothingNew(scratch: string): Promise<void> {
  const bench = await CheckoutBench.start(scratch, 2000, {
    full: [{ type: 'checkout' }, TRUE],
    empty: [TRUE],
  });
  try {
    const times = await byTurns({ warmUps: 5, turns: 30 }, async () => [
      (await build(bench.peer, 'full')).ms,
      (await build(bench.peer, 'empty')).ms,
    ]);
    await bench.assertTree('full', bench.origin.folder);
    report('A checkout with nothing new, 2,000 files (ms)', 'No checkout', times);
  } finally {
    await bench.dispose();
  }
}

async function copy(scratch: string): Promise<void> {
  const leftovers = `echo built >${pathOf(0)}; mkdir out; touch out/made`;
  const bench = await CheckoutBench.start(scratch, 20_000, {
    copy: [{ type: 'checkout', mode: 'copy' }, TRUE],
  });
  const { origin, peer, folder } = bench;
  try {
    const times = await byTurns({ warmUps: 2, turns: 5, writesMuch: true }, async (turn) => {
      await origin.commit({ [pathOf(turn + 1)]: `Edit ${turn}\n` });
      const { ms } = await build(peer, 'copy');
      await bench.assertTree('copy', origin.folder);
      // What a build would leave for the next checkout to undo.
      await execa('sh', ['-c', leftovers], { cwd: join(peer.farm.folder, 'w0/copy/build') });
      // A folder of its own each time, since ext4 is slow to reuse the inodes of files that were just deleted.
      return [ms, await timed(() => origin.git('clone', '--quiet', '.', join(folder, `clone${turn}`)))];
    });
    report('mode: copy, one edit among 20,000 files (ms)', 'git clone', times);
  } finally {
    await bench.dispose();
  }
}

async function tryOneEdit(scratch: string): Promise<void> {
  const bench = await CheckoutBench.start(scratch, 20_000, { full: [{ type: 'checkout' }, TRUE] });
  const { origin, peer, folder } = bench;
  const [desk, synced] = [join(folder, 'desk'), join(folder, 'synced')];
  const inDesk = { cwd: desk, env: peer.farm.env, extendEnv: false };
  try {
    await origin.git('clone', '--quiet', '.', desk);
    const { ssh, destination } = await peer.sshCommand();
    const times = await byTurns({ warmUps: 2, turns: 7, writesMuch: true }, async (turn) => {
      await origin.git('-C', desk, 'checkout', '--', '.');
      await appendFile(join(desk, pathOf(turn)), `// Edit ${turn}\n`);
      const own = await timed(() =>
        execa(process.execPath, [join(ROOT, 'dist/headrace.cjs'), 'try', '--wait'], inDesk),
      );
      const yardstick = await timed(() =>
        execa('rsync', ['-a', '-e', ssh, './', `${destination}:${synced}/`], inDesk),
      );
      await bench.assertTree('.try/full', synced);
      return [own, yardstick];
    });
    report('try --wait of one edit among 20,000 files (ms)', 'rsync -a', times);
  } finally {
    await bench.dispose();
  }
}

function report(name: string, yardstick: string, [own, other]: [number, number]): void {
  printTable(
    { Headrace: { [name]: own }, [yardstick]: { [name]: other } },
    { heading: 'Ratio', of: (_name, first, second) => first / second },
  );
}
