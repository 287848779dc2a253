import assert from 'node:assert/strict';
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { TestRepository } from '../../support/git-repository.ts';
import { median } from '../measure.ts';
import { Headrace } from '../peers/headrace.ts';

const FILES_PER_FOLDER = 100;
const LINES_PER_FILE = 30;

export const pathOf = (file: number): string =>
  `src/part${Math.floor(file / FILES_PER_FOLDER)}/file${file}.js`;

/** A repository of small files, and a farm that builds it on one worker behind sshd. */
export class CheckoutBench {
  private constructor(
    readonly folder: string,
    readonly origin: TestRepository,
    readonly peer: Headrace,
  ) {}

  /** `builders` has the steps of each builder. */
  static async start(
    scratch: string,
    files: number,
    builders: Record<string, object[]>,
  ): Promise<CheckoutBench> {
    const folder = await mkdtemp(join(scratch, 'checkouts-'));
    const origin = await TestRepository.create(join(folder, 'origin'));
    for (let file = 0; file < files; file++) {
      const path = join(origin.folder, pathOf(file));
      if (file % FILES_PER_FOLDER === 0) await mkdir(dirname(path), { recursive: true });
      const lines = Array.from(
        { length: LINES_PER_FILE },
        (_, line) => `export const value${line} = ${file * line};\n`,
      );
      await writeFile(path, `// File ${file}\n${lines.join('')}`);
    }
    await origin.git('config', 'gc.auto', '0');
    await origin.commit({});
    await origin.git('gc', '--quiet');
    const described = Object.entries(builders).map(([name, steps]) => [
      name,
      { workers: ['w0'], mergeRequests: false, steps },
    ]);
    const peer = await Headrace.start(
      { unused: { worker: 'w0', commands: [] } },
      {
        repositories: { app: { type: 'git', url: origin.folder, pollInterval: 0 } },
        builders: Object.fromEntries(described),
      },
    );
    return new CheckoutBench(folder, origin, peer);
  }

  /** Fails unless a builder's folder has just the files of `expected`, with their content and modes. */
  async assertTree(builddir: string, expected: string): Promise<void> {
    const flags = ['--dry-run', '--itemize-changes', '-rlpc', '--delete', '--exclude=/.git'];
    const tree = join(this.peer.farm.folder, 'w0', builddir, 'build');
    const { stdout } = await execa('rsync', [...flags, `${expected}/`, `${tree}/`]);
    assert.equal(stdout, '', `${builddir} does not hold the expected tree.`);
  }

  async dispose(): Promise<void> {
    await this.peer.dispose();
    await rm(this.folder, { recursive: true, force: true });
  }
}

/** Times a workload and its yardstick by turns, and gives the median of each. The first turns only warm up. */
export async function byTurns(
  { warmUps, turns, writesMuch }: { warmUps: number; turns: number; writesMuch?: boolean },
  turn: (number: number) => Promise<[own: number, yardstick: number]>,
): Promise<[own: number, yardstick: number]> {
  const pairs: [number, number][] = [];
  for (let number = 0; number < warmUps + turns; number++) {
    // Or else the master's next wait for the disk would include the yardstick's files.
    if (writesMuch) await execa('sync', ['--file-system', tmpdir()]);
    pairs.push(await turn(number));
  }
  const counted = pairs.slice(warmUps);
  return [median(counted.map(([own]) => own)), median(counted.map(([, yardstick]) => yardstick))];
}
